// The promise of a step: how much it is likely to bring, beside other steps into the same bin.
//
// Its logarithm is an entry of a table, plus a multiple of its drift, which says how far the step
// leads from the walk's recent vertices. The entry is for the step's pattern, if the model has
// those. Otherwise it is for the last steps, and the anticipation is added.
//
// Whether a crowded spot is a trap or a prize depends on the weights. So the entries and the factor
// of the drift are learned, for each of several classes of weights. Promises steer effort only, and
// cannot bias a result.
#ifndef PERMEA_CORE_SAMPLER_GUIDE_PROMISES_H_
#define PERMEA_CORE_SAMPLER_GUIDE_PROMISES_H_

#include <cstdint>
#include <vector>

#include "core/sampler/guide/anticipation.h"
#include "core/sampler/guide/plan.h"
#include "core/sampler/guide/surroundings.h"
#include "core/sampler/guide/ticks.h"

namespace permea {

// kernel/foresight.cc says which class a walk is in.
inline constexpr int kPromiseClasses = 16;
// Without patterns, an entry is for a step and for this many before it.
inline constexpr int kRecentSteps = 2;

// Entries are in units of 2^kPromiseBits ticks, and factors in units of 2^-kFactorBits.
inline constexpr int kPromiseBits = 3;
inline constexpr int kFactorBits = 6;

// The entries, at [class][direction][pattern] or [class][recent steps][direction], and then the
// factor of each class. The first edition has none.
using Promises = std::vector<int8_t>;

inline int EntriesInAClass(const Promises& promises) {
  return static_cast<int>(promises.size()) / kPromiseClasses - 1;
}

// Returns the promises from which learning begins.
inline Promises FirstPromises(const Plan& plan) {
  if (plan.edition == Edition::kFirst) return {};
  const Lattice& lattice = plan.model.lattice();
  const int entries = HasPatterns(plan.model)
                          ? lattice.directions() << Surroundings(plan.model).pattern_bits
                          : 1 << (kRecentSteps + 1) * DirectionBits(lattice);
  Promises promises(kPromiseClasses * entries);
  promises.insert(promises.end(), kPromiseClasses, (1 << kFactorBits) / 8);
  return promises;
}

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_GUIDE_PROMISES_H_
