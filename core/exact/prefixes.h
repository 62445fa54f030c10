// The ways to begin a walk, up to symmetry. Each is one task of an enumeration.
#ifndef PERMEA_CORE_EXACT_PREFIXES_H_
#define PERMEA_CORE_EXACT_PREFIXES_H_

#include <cstdint>
#include <vector>

#include "core/model/model.h"

namespace permea {

// The first steps of a walk. It stands for its images under the model's symmetries.
struct Prefix {
  std::vector<uint8_t> steps;  // directions of the lattice
  int images = 1;              // that keep all its counts; the prefix itself is one
  bool mirrored = false;       // each of them has another, with the sides swapped
};

// Returns the first prefix of each set of images, in the order of their steps. Saved progress
// depends on that.
std::vector<Prefix> DistinctPrefixes(const Model& model, int length);

// Returns whether the model has only what the paper's have, on any lattice. Then its prefixes may
// be mirrored, and the quicker search continues them.
inline bool HasPlainWalks(const Model& model) { return model.has_simplex_bins() && !model.sized(); }

// Returns -1 for a site below the interface, 0 in it and 1 above, as in Step::side.
int SideOf(const Model& model, const Site& site);
// Returns the site's signed distance x from the interface, or 0 if that has no sides.
int DistanceOf(const Model& model, const Site& site);
// Returns whether the site is on the right side of the wall and of the ceiling.
bool IsOpen(const Model& model, const Site& site);

}  // namespace permea

#endif  // PERMEA_CORE_EXACT_PREFIXES_H_
