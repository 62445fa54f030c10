// A single walk, the distribution that it is drawn from, and what is measured on it.
#ifndef PERMEA_CORE_WALKS_WALK_H_
#define PERMEA_CORE_WALKS_WALK_H_

#include <array>
#include <utility>
#include <vector>

#include "core/model/model.h"

namespace permea {

// The n + 1 vertices, from the origin on.
using WalkSites = std::vector<Site>;

// The Boltzmann distribution over the walks of one length. The model must not be directed, and the
// weights must have passed Model::CheckQueryWeight().
struct WalkEnsemble {
  // Returns the layer of a site or, if the interface has no sides, the number of steps to it.
  int LayerOf(const Site& site) const;
  // These two are the layers between which the wall and the ceiling keep a walk.
  int LowestLayer() const;
  int HighestLayer() const;
  // Returns whether the wall, or a weight of 0, keeps every vertex from below the interface.
  bool HasWall() const;

  // These three return the logarithm of a factor in a walk's weight. A weight of 0 has the
  // logarithm `log_of_zero`.
  double LogWeightOfStep(Step step, double log_of_zero) const;
  double LogWeightOfContacts(int contacts, double log_of_zero) const;
  double LogWeightOfEnd(int layer, double log_of_zero) const;

  Model model;
  int length;
  Weights weights;
  HeightRule height_rule;
};

constexpr int SideOf(int layer) { return (layer > 0) - (layer < 0); }

struct WalkMeasures {
  Counts counts;  // 0 for a quantity that the model omits
  // The two vertices of each contact, the earlier first. It is empty if the model omits contacts.
  std::vector<std::pair<int, int>> contacts;
};
WalkMeasures MeasureWalk(const WalkEnsemble& ensemble, const WalkSites& walk);

// Returns the place of a site on axes at right angles, in units of a bond.
std::array<double, kLargestDimension> PositionOf(const Lattice& lattice, const Site& site);

}  // namespace permea

#endif  // PERMEA_CORE_WALKS_WALK_H_
