// Internal to this folder: whether the samples carry an answer. docs/errors.md gives the reasons
// for each rule, and tests/statistics holds them to their purpose.
#ifndef PERMEA_CORE_THERMO_RELIABILITY_H_
#define PERMEA_CORE_THERMO_RELIABILITY_H_

#include "core/model/model.h"
#include "core/thermo/answer.h"
#include "core/thermo/jackknife.h"

namespace permea {

// Sets the doubt of an answer from a sampled histogram, and widens the errors that unseen walks
// would overturn. `filled_batches` is as in Histogram.
void Judge(const Model& model, const Evidence& evidence, double filled_batches, Answer& answer);

}  // namespace permea

#endif  // PERMEA_CORE_THERMO_RELIABILITY_H_
