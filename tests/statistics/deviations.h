// Collects (estimate - truth) / error over the answers that are called reliable.
#ifndef PERMEA_TESTS_STATISTICS_DEVIATIONS_H_
#define PERMEA_TESTS_STATISTICS_DEVIATIONS_H_

#include <ostream>
#include <string>
#include <utility>
#include <vector>

#include "core/thermo/answer.h"

namespace permea {

class Deviations {
 public:
  explicit Deviations(std::vector<Field> fields) : fields_(std::move(fields)) {}

  // A truth that has errors must be independent of its answer. An error of 0 claims exactness: the
  // deviation is infinite if that is wrong, and otherwise does not count.
  void Add(const std::vector<Answer>& answers, const std::vector<Answer>& truths);

  double rms() const;
  double largest() const { return largest_; }
  int count() const { return count_; }
  double reliable_share() const { return static_cast<double>(reliable_) / answers_; }

  friend std::ostream& operator<<(std::ostream& out, const Deviations& deviations);

 private:
  void Add(const Answer& answer, const Answer& truth, Field field);

  std::vector<Field> fields_;
  int answers_ = 0;
  int reliable_ = 0;
  int count_ = 0;
  double squares_ = 0;
  double largest_ = 0;
  std::string where_largest_;
};

}  // namespace permea

#endif  // PERMEA_TESTS_STATISTICS_DEVIATIONS_H_
