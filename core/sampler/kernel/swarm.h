// The walks of one length that grow together, as columns of integers for vector code.
#ifndef PERMEA_CORE_SAMPLER_KERNEL_SWARM_H_
#define PERMEA_CORE_SAMPLER_KERNEL_SWARM_H_

#include <array>
#include <cstdint>
#include <vector>

#include "core/sampler/guide/plan.h"
#include "core/sampler/guide/surroundings.h"
#include "hwy/aligned_allocator.h"

namespace permea {

// Vector code takes at most this many walks at once, so columns run on to a multiple of it.
inline constexpr int kMostLanes = 16;

// Hands out aligned columns of one height. Memory that is never written costs nothing.
class Columns {
 public:
  explicit Columns(int rows) : rows_(rows) {}

  int32_t* Add() {
    return columns_.emplace_back(hwy::AllocateAligned<int32_t>(rows_ + kMostLanes)).get();
  }
  void ClearRow(int row) {
    for (const auto& column : columns_) column[row] = 0;
  }
  void CopyRow(int from, int to) {
    for (const auto& column : columns_) column[to] = column[from];
  }

 private:
  int rows_;
  std::vector<hwy::AlignedFreeUniquePtr<int32_t[]>> columns_;
};

// Vector code takes this by value: a store through a vector may alias any pointer left in memory.
struct SwarmView {
  const Lattice* lattice = nullptr;
  int size = 0;
  int length = 0;

  std::array<int32_t*, kLargestDimension> end = {};  // the endpoint's coordinates
  // The endpoint's distance from the interface. It is signed where the interface has two sides, and
  // is otherwise the fewest steps that lead back to it.
  int32_t* distance;
  // In the slot of the height, this is `distance` again. The last two slots are null if omitted.
  PerSlot<int32_t*> counts;
  int32_t* history;                                    // as in anticipation.h
  std::array<int32_t*, kLargestDimension> drift = {};  // as in drifts-inl.h
  int32_t* weight;  // in ticks, without the model's fixed weights
  // The extra weight that comes from thinning a crowd. The roulette must not see it, or it would
  // undo the thinning.
  int32_t* thinning;

  // A child has a bin, and a surplus: its weight over the target weight of that bin, in ticks.
  // These are for the children that fall, stay level and rise. A box keeps no bins.
  bool in_a_box = false;
  std::array<int32_t*, 3> child_bin = {};
  std::array<int32_t*, 3> child_surplus = {};
  // In a box, this is what one contact, or one turn, adds to a surplus. The others are null.
  PerSlot<int32_t*> one_more;
  // The contacts that each direction would make, in four bits each.
  std::array<int32_t*, 2> child_contacts = {};

  // These two are not copied with their walk. A prospect is a surplus with the child's promise.
  std::array<int32_t*, Surroundings::kMostWords> surroundings = {};
  std::array<int32_t*, kMostDirections> child_prospect = {};

  // What a child's weight gains if it survives, a byte for each direction; see roulette.h.
  std::array<int32_t*, kMostDirections / 4> child_gains = {};
};

struct Swarm : SwarmView {
  Swarm(const Plan& plan, int capacity);

  // Leaves one walk of no steps.
  void Reset(int32_t root_weight);
  // Fills the rows up to a multiple of kMostLanes with a real walk, so that lookups stay in range.
  void Pad();

  Columns columns;
  Columns uncopied;
};

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_KERNEL_SWARM_H_
