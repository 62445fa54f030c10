// The earlier vertices of a swarm's walks, in stretches that all their descendants share.
//
// A stretch has a bounding box. It also begins a span, of itself and the 2^k - 1 stretches before
// it, where 2^k is the largest power of two that divides its number. A search skips every span
// whose box it misses, so its time grows only as the logarithm of the length.
#ifndef PERMEA_CORE_SAMPLER_KERNEL_STRETCHES_H_
#define PERMEA_CORE_SAMPLER_KERNEL_STRETCHES_H_

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

#include "core/lattice/lattice.h"

namespace permea {

class Stretches {
 public:
  static constexpr int kLength = 32;
  using Vertices = std::array<int32_t, kLength>;

  // The coordinates beyond the lattice's dimension are 0.
  struct Box {
    std::array<int16_t, kLargestDimension> low;
    std::array<int16_t, kLargestDimension> high;

    bool Meets(const Box& other) const {
      int gaps = 0;  // is negative if there is one
      for (int axis = 0; axis < kLargestDimension; ++axis) {
        gaps |= (high[axis] - other.low[axis]) | (other.high[axis] - low[axis]);
      }
      return gaps >= 0;
    }
  };

  static constexpr double kBytesPerStretch = sizeof(Vertices) + 2 * sizeof(Box) + 8;

  // Makes room for the stretches of this number, which counts from 1, and forgets the later ones.
  void Begin(int number, int walks) {
    count_ = number;
    generations_.resize(std::max<size_t>(generations_.size(), number + 1));
    generations_[number].outlines.resize(walks);
    generations_[number].vertices.resize(walks);
  }

  // Sets one of the newest stretches. `parent` is the one before it in its walk.
  void Set(int stretch, int parent, const Vertices& vertices, const Box& box) {
    Outline outline = {box, box, parent, parent};
    for (int joined = 1; count_ % (2 * joined) == 0; joined *= 2) {
      const Outline& older = generations_[count_ - joined].outlines[outline.before_span];
      for (int axis = 0; axis < kLargestDimension; ++axis) {
        outline.span.low[axis] = std::min(outline.span.low[axis], older.span.low[axis]);
        outline.span.high[axis] = std::max(outline.span.high[axis], older.span.high[axis]);
      }
      outline.before_span = older.before_span;
    }
    generations_[count_].outlines[stretch] = outline;
    generations_[count_].vertices[stretch] = vertices;
  }

  void Clear() { count_ = 0; }

  // Lists the vertices of a newest stretch and of those before it, if their box meets this one.
  void Find(int stretch, const Box& box, std::vector<const Vertices*>& found) const {
    for (int number = count_; number > 0;) {
      const Outline& outline = generations_[number].outlines[stretch];
      const bool near = outline.span.Meets(box);
      if (near && outline.box.Meets(box)) found.push_back(&generations_[number].vertices[stretch]);
      stretch = near ? outline.parent : outline.before_span;
      number = near ? number - 1 : number & (number - 1);
    }
  }

 private:
  struct Outline {
    Box box;
    Box span;
    int32_t parent;
    int32_t before_span;
  };
  // The stretches of one number.
  struct Generation {
    std::vector<Outline> outlines;
    std::vector<Vertices> vertices;
  };

  int count_ = 0;
  std::vector<Generation> generations_;
};

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_KERNEL_STRETCHES_H_
