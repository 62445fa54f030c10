// A lattice as data: the steps that lead from a site, in integer coordinates.
//
// The last coordinate numbers the layers, and the interface is layer 0. A step changes each
// coordinate by -1, 0 or 1. All that the sampler and the enumeration need is derived from the steps
// at compile time.
#ifndef PERMEA_CORE_LATTICE_LATTICE_H_
#define PERMEA_CORE_LATTICE_LATTICE_H_

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

namespace permea {

inline constexpr int kLargestDimension = 4;
inline constexpr int kMostDirections = 12;

// Coordinates beyond the lattice's dimension are 0.
using Site = std::array<int, kLargestDimension>;

struct Lattice {
  const char* name;
  int dimension;
  // One step of each pair of opposite ones. Direction 2i is entry i, and direction 2i + 1 is its
  // reverse. Sampling is a little less noisy if the steps that stay in a layer come first.
  std::array<Site, kMostDirections / 2> forward_steps;
  // Whether walks take forward and reverse steps in turn, and begin with a forward one. The lattice
  // then has two kinds of site, and its two sides of the interface differ.
  bool alternates = false;
  // A site's place on axes at right angles is this matrix times its coordinates, halved and rounded
  // down. The squares of the units on those axes are in the proportion of `squared_units`.
  std::array<Site, kLargestDimension> doubled_axes = {
      {{2, 0, 0, 0}, {0, 2, 0, 0}, {0, 0, 2, 0}, {0, 0, 0, 2}}};
  Site squared_units = {1, 1, 1, 1};
  // Any set of N sites has at most N neighbours() / 2 - surface(N) bonds within it.
  double (*surface)(double sites);
  // A weight of a contact at which self-avoiding walks have clearly collapsed.
  double dense_contact_weight;
  // The longest walk that is enumerated in about an hour of CPU time, and the number of steps whose
  // continuations are counted in about a tenth of a second.
  int longest_enumeration;
  int steps_in_a_task;

  constexpr int directions() const {
    int count = 0;
    for (const Site& step : forward_steps)
      count += (step[0] | step[1] | step[2] | step[3]) != 0 ? 2 : 0;
    return count;
  }

  constexpr int neighbours() const { return alternates ? directions() / 2 : directions(); }

  constexpr Site Neighbour(Site site, int direction) const {
    for (int axis = 0; axis < dimension; ++axis) site[axis] += Move(direction, axis);
    return site;
  }

  // Returns what a step adds to one coordinate.
  constexpr int Move(int direction, int axis) const {
    return forward_steps[direction / 2][axis] * (direction % 2 == 0 ? 1 : -1);
  }

  // Returns the place of a site on the axes at right angles.
  constexpr Site Place(const Site& site) const {
    Site place = {};
    for (int axis = 0; axis < dimension; ++axis) {
      for (int other = 0; other < dimension; ++other) {
        place[axis] += doubled_axes[axis][other] * site[other];
      }
      place[axis] >>= 1;
    }
    return place;
  }

  // Returns the change of place that a step makes.
  constexpr Site Bond(int direction) const {
    Site bond = Place(forward_steps[direction / 2]);
    for (int& part : bond) part *= direction % 2 == 0 ? 1 : -1;
    return bond;
  }

  // Returns the scalar product of two places, from the axis `first` on. A bond's own is
  // SquaredBond().
  constexpr int64_t Dot(const Site& a, const Site& b, int first = 0) const {
    int64_t sum = 0;
    for (int axis = first; axis < dimension; ++axis) {
      sum += int64_t{squared_units[axis]} * a[axis] * b[axis];
    }
    return sum;
  }
  constexpr int SquaredBond() const { return static_cast<int>(Dot(Bond(0), Bond(0))); }

  // Returns a bit for each direction that a walk of this length cannot take, whatever it has
  // visited.
  constexpr int32_t MissingDirections(int length) const {
    return alternates ? (0xaaaa >> length % 2) & ((1 << directions()) - 1) : 0;
  }

  // Returns whether forward step i is the unit step along axis i, as on the paper's lattices.
  constexpr bool IsHypercubic() const {
    std::array<Site, kMostDirections / 2> unit_steps = {};
    for (int axis = 0; axis < dimension; ++axis) unit_steps[axis][axis] = 1;
    return !alternates && forward_steps == unit_steps;
  }

  // Returns whether every closed path has an even length. That is so if every step changes the
  // parity of the sum of some of the coordinates.
  constexpr bool IsBipartite() const {
    for (int axes = 1; axes < 1 << dimension; ++axes) {
      bool always_odd = true;
      for (int direction = 0; direction < directions(); ++direction) {
        int sum = 0;
        for (int axis = 0; axis < dimension; ++axis)
          sum += (axes >> axis & 1) * Move(direction, axis);
        always_odd &= sum % 2 != 0;
      }
      if (always_odd) return true;
    }
    return false;
  }

  // Returns a bound on the bonds between any sites of this number.
  int MostBonds(int sites) const {
    return sites < 2 ? 0 : static_cast<int>(neighbours() * sites / 2.0 - surface(sites) + 1e-6);
  }

  constexpr bool HasLevelStep() const { return DirectionsAlong(dimension - 1) > 0; }

  // Returns how many of the first directions stay within the span of the first `axes` axes.
  constexpr int DirectionsAlong(int axes) const {
    const auto leaves = [axes](const Site& step) {
      return std::any_of(step.begin() + axes, step.end(), [](int move) { return move != 0; });
    };
    const int steps = std::ranges::find_if(forward_steps, leaves) - forward_steps.begin();
    return std::min(2 * steps, directions());
  }
};

}  // namespace permea

#endif  // PERMEA_CORE_LATTICE_LATTICE_H_
