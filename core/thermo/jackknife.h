// Internal to this folder: from the last cell of a chain of sums to values and errors.
#ifndef PERMEA_CORE_THERMO_JACKKNIFE_H_
#define PERMEA_CORE_THERMO_JACKKNIFE_H_

#include "core/thermo/answer.h"
#include "core/thermo/table.h"

namespace permea {

// Sets all of `result` but its weights, which it reads, and its doubt. `total` has no axes left.
void Jackknife(const Table& total, int length, ReplicatedAnswer& result);

}  // namespace permea

#endif  // PERMEA_CORE_THERMO_JACKKNIFE_H_
