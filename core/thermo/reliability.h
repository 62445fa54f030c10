// Internal to this folder: whether the samples carry an answer. docs/errors.md gives the reasons
// for each rule, and tests/statistics holds them to their purpose.
#ifndef PERMEA_CORE_THERMO_RELIABILITY_H_
#define PERMEA_CORE_THERMO_RELIABILITY_H_

#include "core/thermo/answer.h"

namespace permea {

// For a sampled histogram; `filled_batches` is as in Histogram.
Doubt DoubtAbout(const ReplicatedAnswer& result, double filled_batches);

}  // namespace permea

#endif  // PERMEA_CORE_THERMO_RELIABILITY_H_
