// Internal to this folder: turns the last cell of a chain of sums into values and errors.
#ifndef PERMEA_CORE_THERMO_JACKKNIFE_H_
#define PERMEA_CORE_THERMO_JACKKNIFE_H_

#include "core/thermo/answer.h"
#include "core/thermo/sums/table.h"

namespace permea {

// What stands behind an answer, apart from its replicates.
struct Evidence {
  // The effective number of samples behind Z, were they independent: 0 if there are none, and
  // infinite if the bins that carry it are exact.
  double samples = 0;
  // How far a sample of each kind of unseen walk would move each field, in quadrature and with its
  // sign; 0 where that is only rounding.
  Fields unseen_shift;
};

// Sets all of `result` but its weights, which it reads, and its doubt. `total` has no axes left.
Evidence Jackknife(const Table& total, int length, ReplicatedAnswer& result);

}  // namespace permea

#endif  // PERMEA_CORE_THERMO_JACKKNIFE_H_
