// What a walk sees around its endpoint, if its model needs more than the blocked directions.
//
// The surroundings are a few words of bits, each for one site within two steps. They give the
// contacts that each step would make, and the pattern by which its promise is looked up. The first
// bits are the blocked directions.
#ifndef PERMEA_CORE_SAMPLER_GUIDE_SURROUNDINGS_H_
#define PERMEA_CORE_SAMPLER_GUIDE_SURROUNDINGS_H_

#include <array>
#include <cstdint>
#include <vector>

#include "core/model/model.h"

namespace permea {

struct Surroundings {
  // No site that is seen is further than this from the endpoint, on any axis.
  static constexpr int kReach = 2;
  static constexpr int kMostWords = 3;
  // A mask is indexed by [word][direction].
  using Masks = std::array<std::array<int32_t, kMostDirections>, kMostWords>;

  // One byte of the surroundings.
  struct Probe {
    std::vector<Site> offsets;  // from the endpoint; one for each bit
    // Whether the sites can hold vertices that are an even, or an odd, number of steps back.
    std::array<bool, 2> parities = {};
    // If this is not -1, a vertex sets a bit only if that byte of its marks has it too.
    int marks = -1;
  };

  static bool AreNeeded(const Model& model) {
    return model.trails() || model.counts(Slot::kContacts);
  }
  // It has no probes unless they are needed.
  explicit Surroundings(const Model& model);

  int words() const { return (static_cast<int>(probes.size()) + 3) / 4; }

  std::vector<Probe> probes;
  // The bytes of marks that each vertex has. In a trail, they have a bit for each direction in
  // which a step onto the vertex would take an edge again. With a sequence, H has all bits and P
  // has none.
  int mark_bytes = 0;
  bool marks_edges = false;
  // A step to an H makes a contact for each of these bits that is set.
  Masks contacts = {};
  // These are the bits of the sites nearest to a step's end.
  Masks patterns = {};
};

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_GUIDE_SURROUNDINGS_H_
