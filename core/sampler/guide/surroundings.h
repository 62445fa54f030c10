// What a walk sees around its endpoint.
//
// Each walk has a window: a small box of the lattice, with a bit for each site in each of a few
// planes. The first plane holds the visited sites. A sequence adds one for the sites of its H, and
// a trail one for the edges along each forward step.
//
// The surroundings are the bits near the endpoint, packed into a few words. They give the blocked
// directions, the contacts that each step would make, and the pattern by which its promise is
// looked up.
#ifndef PERMEA_CORE_SAMPLER_GUIDE_SURROUNDINGS_H_
#define PERMEA_CORE_SAMPLER_GUIDE_SURROUNDINGS_H_

#include <array>
#include <cstdint>
#include <vector>

#include "core/model/model.h"

namespace permea {

// A window's side is 2 to this power. Its cells are numbered with the first axis varying fastest.
constexpr int WindowSideBits(int dimension) { return 12 / dimension; }
constexpr int WindowCells(int dimension) { return 1 << WindowSideBits(dimension) * dimension; }

// Returns whether the sites around a step matter enough to be looked up as a pattern.
inline bool HasPatterns(const Model& model) {
  return model.counts(Slot::kContacts) || model.trails();
}

struct Surroundings {
  static constexpr int kMostWords = 8;
  // A mask is indexed by [word][direction].
  using Masks = std::array<std::array<int32_t, kMostDirections>, kMostWords>;

  // Takes some bits from one word and gives them to another.
  struct Piece {
    int word = 0;
    int32_t mask = 0;
    int rotation = 0;  // to the left
  };
  // Takes a piece for its word from the kProbeBits bits of the window that begin 8 * `bytes` -
  // `reach` cells after the endpoint's.
  struct Probe : Piece {
    int bytes = 0;
  };
  static constexpr int kProbeBits = 25;

  // Beside its visited site, a vertex sets a bit in this plane, so many cells from its own.
  struct Mark {
    int plane = 0;
    int cells = 0;
  };

  explicit Surroundings(const Model& model);

  int reach = 1;  // no site that is seen is further from the endpoint, on any axis
  int planes = 1;
  // In a trail, these are by the direction of the step to a vertex. With a sequence, H has the
  // first. The last, kNoMark, sets nothing new.
  static constexpr int kNoMark = 15;
  std::array<Mark, kNoMark + 1> marks = {};

  int words = 0;
  std::vector<Probe> probes;  // in the order of their words
  Masks blocked = {};
  // A step to an H makes a contact for each of these bits that is set.
  Masks contacts = {};
  // A step's pattern is the union of its pieces. It has a bit for each of the sites nearest to the
  // step's end. There are none unless HasPatterns().
  std::array<std::vector<Piece>, kMostDirections> patterns;
  int pattern_bits = 0;
};

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_GUIDE_SURROUNDINGS_H_
