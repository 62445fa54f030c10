// The sizes of the walk in a WalkTree. Its radius of gyration comes from sums over the vertices of
// each node, so that a pivot changes O(log n) of them.
#ifndef PERMEA_CORE_SAMPLER_PIVOT_GYRATION_H_
#define PERMEA_CORE_SAMPLER_PIVOT_GYRATION_H_

#include <array>
#include <vector>

#include "core/histogram/tally.h"
#include "core/sampler/pivot/walk_tree.h"

namespace permea {

class Gyration {
 public:
  // The tree must outlive it.
  Gyration(const Model& model, const WalkTree& tree);

  // Call these after the tree's Load() and Pivot().
  void Load();
  void Pivot(int step);

  // Returns the sizes of a Tally.
  std::array<double, kSizeCount> Sizes() const;

  // A node's sums are in the frame of its start, and leave that vertex out.
  struct Sums {
    double vertices = 0;
    std::array<double, kLargestDimension> places = {};
    double squares = 0;
  };

 private:
  Sums SumsOf(int node) const;
  void Join(int node);

  const WalkTree& tree_;
  const int dimension_;
  const int first_axis_across_;
  std::vector<Sums> sums_;  // by node, apart from the leaves
};

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_PIVOT_GYRATION_H_
