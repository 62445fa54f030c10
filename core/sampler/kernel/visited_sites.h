// The sites that each walk of a swarm has visited: what makes it avoid itself.
//
// A walk is cut into stretches of 64 sites, with a byte for each coordinate. A stretch has a row
// for its even sites and one for its odd sites. On a bipartite lattice only one of them can touch
// the endpoint, so one vector of 32 bytes for each axis tests a whole stretch. A walk owns its
// last, unfinished stretch. Finished ones are shared by all their descendants, so copying a walk
// costs the same at any length. The last two stretches are tested at every step, and older ones
// only when the endpoint is next to their bounding box.
//
// A model with Surroundings asks about more sites, and its walks are dense, so that many stretches
// are near. survey.cc has the code for those.
#ifndef PERMEA_CORE_SAMPLER_KERNEL_VISITED_SITES_H_
#define PERMEA_CORE_SAMPLER_KERNEL_VISITED_SITES_H_

#include <array>
#include <cstdint>
#include <cstring>
#include <vector>

#include "core/sampler/kernel/swarm.h"
#include "hwy/aligned_allocator.h"

namespace permea {

class VisitedSites {
 public:
  static constexpr int kStretch = 64;
  static constexpr int kRow = kStretch / 2;

  // Adds columns of its own to the swarm, which must outlive it, as must the surroundings.
  VisitedSites(const Surroundings& surroundings, Swarm& swarm, int capacity);

  static double BytesPerWalk(const Model& model, int length);

  // Adds each walk's endpoint to its sites, and gives it a bit for each direction that is blocked.
  // Also sets its surroundings, if it has any. Must be called once at each length, from 0. `polar`
  // says whether the endpoint has the letter P.
  void Extend(int32_t* blocked, bool polar = false);

  // Copies a walk's unfinished stretch. Call it whenever the walk's row in the swarm is copied.
  void Copy(int from, int to) {
    std::memcpy(&growing_[to * stride_], &growing_[from * stride_], stride_);
  }

  // The rest is for the vector code.
  struct Box {
    std::array<int16_t, kLargestDimension> low;
    std::array<int16_t, kLargestDimension> high;
  };
  struct Outline {
    Box box;
    Box box_with_ancestors;
    int32_t parent;  // among the stretches before
  };
  // The stretches that ended at one length.
  struct Generation {
    std::vector<uint8_t> sites;  // [stretch][parity][each axis, then each byte of marks][kRow]
    std::vector<Outline> outlines;
  };
  // Some of the stretches that a walk can come near while it grows its next one. Their boxes are
  // widened by Surroundings::kReach, and the unused ones are empty.
  struct Nearby {
    static constexpr int kCount = 16;
    using Bounds = std::array<std::array<int16_t, kCount>, kLargestDimension>;
    Bounds low;
    Bounds high;
    std::array<const uint8_t*, kCount> sites;
  };

 private:
  void FinishStretches();
  void MarkLastEdges();
  void ListNearbyStretches();
  void Survey(int32_t* blocked, bool polar);

  const Surroundings& surroundings_;
  Swarm& swarm_;
  size_t stride_;                                 // the bytes of a stretch
  hwy::AlignedFreeUniquePtr<uint8_t[]> growing_;  // as Generation::sites, by walk
  std::vector<Generation> generations_;
  int32_t* parent_;       // the walk's stretch in the last generation
  int32_t* clear_until_;  // up to this length, the walk cannot touch the generations before that
  std::vector<int32_t> near_;
  // With surroundings, stretch i of the last generation has the entries of `nearby_` from
  // first_nearby_[i] to first_nearby_[i + 1].
  std::vector<Nearby> nearby_;
  std::vector<int32_t> first_nearby_;
};

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_KERNEL_VISITED_SITES_H_
