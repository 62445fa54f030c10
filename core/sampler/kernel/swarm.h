// The walks of one length that grow together, as columns of integers for vector code.
#ifndef PERMEA_CORE_SAMPLER_KERNEL_SWARM_H_
#define PERMEA_CORE_SAMPLER_KERNEL_SWARM_H_

#include <array>
#include <cstdint>
#include <vector>

#include "core/model/model.h"
#include "hwy/aligned_allocator.h"

namespace permea {

// Vector code takes at most this many walks at once, so columns run on to a multiple of it.
inline constexpr int kMostLanes = 8;

// Hands out aligned columns of one height. Memory that is never written costs nothing.
class Columns {
 public:
  explicit Columns(int rows) : rows_(rows) {}

  int32_t* Add() {
    return columns_.emplace_back(hwy::AllocateAligned<int32_t>(rows_ + kMostLanes)).get();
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
  // In the slot of the height, this is `distance` again.
  PerSlot<int32_t*> counts;
  int32_t* history;  // as in anticipation.h
  int32_t* weight;   // in ticks, without the model's fixed weights
  // The extra weight that comes from thinning a crowd. The roulette must not see it, or it would
  // undo the thinning.
  int32_t* thinning;

  // A walk's children fall, stay level or rise. Each kind has its bin, and its surplus: the
  // weight over the target weight of that bin, in ticks.
  std::array<int32_t*, 3> child_bin;
  std::array<int32_t*, 3> child_surplus;
  // If the model counts turns, those above are for the child that goes straight on, and these are
  // for the others.
  bool turns_matter = false;
  std::array<int32_t*, 3> turning_child_bin = {};
  std::array<int32_t*, 3> turning_child_surplus = {};
  // What a child's weight gains if it survives, a byte for each direction; see roulette.h.
  std::array<int32_t*, kMostDirections / 4> child_gains = {};
};

struct Swarm : SwarmView {
  Swarm(const Model& model, int capacity);

  // Leaves one walk of no steps.
  void Reset(int32_t root_weight);
  // Fills the rows up to a multiple of kMostLanes with a real walk, so that lookups stay in range.
  void Pad();

  Columns columns;
};

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_KERNEL_SWARM_H_
