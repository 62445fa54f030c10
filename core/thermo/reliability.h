// Internal to this folder: whether the samples carry an answer. docs/errors.md gives the reasons
// for each rule, and tests/statistics holds them to their purpose.
#ifndef PERMEA_CORE_THERMO_RELIABILITY_H_
#define PERMEA_CORE_THERMO_RELIABILITY_H_

#include <vector>

#include "core/histogram/histogram.h"
#include "core/thermo/answer.h"
#include "core/thermo/jackknife.h"

namespace permea {

// Judges the answers of one histogram.
class Judge {
 public:
  explicit Judge(const Histogram& histogram);

  // Sets the doubt of an answer, and widens the errors that unseen walks would overturn.
  void Rate(const Evidence& evidence, Answer& answer) const;

 private:
  Doubt DoubtAbout(const Evidence& evidence, const Answer& answer) const;
  double LargestError(const Weights& weights) const;
  bool ChainsAreLong(const Answer& answer) const;

  int length_;
  bool exact_;
  double filled_batches_;
  double dense_contact_weight_;
  std::vector<double> round_trips_;  // empty unless the samples come from chains
};

}  // namespace permea

#endif  // PERMEA_CORE_THERMO_RELIABILITY_H_
