// The promise of a step, by the pattern of sites around its end: the anticipation of a model that
// has Surroundings. Whether a crowded spot is a trap or a prize depends on the weight of a contact,
// so the table is learned, and has a class of entries for each range of that weight. It steers
// effort only, and cannot bias a result.
#ifndef PERMEA_CORE_SAMPLER_GUIDE_PROMISES_H_
#define PERMEA_CORE_SAMPLER_GUIDE_PROMISES_H_

#include <array>
#include <cstdint>

#include "core/sampler/guide/surroundings.h"
#include "core/sampler/guide/ticks.h"

namespace permea {

// The classes are a quarter of an octave wide, and the first is centred on the weight 1/2.
inline constexpr int kPromiseClasses = 16;
inline constexpr int kPromiseClassBits = kTickBits - 2;
inline constexpr int kPromiseClassOffset = kTicksPerOctave + (1 << kPromiseClassBits) / 2;

// A pattern is hashed to this many bits, as the high bits of the sum of its words times these
// multipliers. Two patterns that collide only share an entry.
inline constexpr int kPatternBits = 11;
inline constexpr std::array<uint32_t, Surroundings::kMostWords> kPatternMultipliers = {
    0x9e3779b1, 0x85ebca77, 0xc2b2ae3d};

// The table has an entry for [class][direction][hash], in the units of anticipation.h.
inline int PromisesInAClass(const Lattice& lattice) { return lattice.directions() << kPatternBits; }
inline int PromiseCount(const Model& model) {
  return Surroundings::AreNeeded(model) ? kPromiseClasses * PromisesInAClass(model.lattice()) : 0;
}

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_GUIDE_PROMISES_H_
