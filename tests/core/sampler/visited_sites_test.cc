#include "core/sampler/kernel/visited_sites.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <map>
#include <random>

#include "core/lattice/lattices.h"
#include "tests/core/specimens/specimens.h"

namespace permea {
namespace {

using Visits = std::map<Site, int>;  // the length at each site

// Grows walks beside plain sets of their sites. Returns the age of the oldest site that blocked a
// step. choose(length, blocked) gives a direction; a walk that takes a blocked one is replaced.
template <typename Choose>
int ExpectBlockedAsBySets(const Lattice& lattice, int walks, int longest, Choose choose) {
  const Model model = Polymer(std::string("lattice=") + lattice.name);
  const Surroundings none(model);
  Swarm swarm(model, walks);
  VisitedSites visited(none, swarm, walks);
  swarm.Reset(0);
  for (; swarm.size < walks; ++swarm.size) swarm.columns.CopyRow(0, swarm.size);
  std::vector<Visits> visits(walks);
  std::vector<Site> ends(walks);
  std::vector<int32_t> blocked(walks);
  int oldest = 0;
  for (; swarm.length < longest; ++swarm.length) {
    visited.Extend(blocked.data());
    std::vector<int> moved;
    std::vector<int> stuck;
    for (int walk = 0; walk < walks; ++walk) {
      visits[walk][ends[walk]] = swarm.length;
      int expected = lattice.MissingDirections(swarm.length);
      for (int d = 0; d < lattice.directions(); ++d) {
        const auto visit = visits[walk].find(lattice.Neighbour(ends[walk], d));
        if (visit == visits[walk].end()) continue;
        expected |= 1 << d;
        oldest = std::max(oldest, swarm.length - visit->second);
      }
      EXPECT_EQ(blocked[walk], expected) << "at length " << swarm.length;
      if (blocked[walk] != expected) return oldest;
      const int d = choose(swarm.length, expected);
      (expected >> d & 1 ? stuck : moved).push_back(walk);
      ends[walk] = lattice.Neighbour(ends[walk], d);
      for (int axis = 0; axis < lattice.dimension; ++axis) swarm.end[axis][walk] = ends[walk][axis];
    }
    for (int walk : stuck) {
      const int source = moved.at(walk % std::max<size_t>(moved.size(), 1));
      swarm.columns.CopyRow(source, walk);
      visited.Copy(source, walk);
      visits[walk] = visits[source];
      ends[walk] = ends[source];
    }
  }
  return oldest;
}

TEST(VisitedSites, AgreeWithSetsOnRandomWalksThatAreCopied) {
  std::mt19937 random(1);
  for (const Lattice* lattice : kLattices) {
    SCOPED_TRACE(lattice->name);
    const int oldest = ExpectBlockedAsBySets(*lattice, 150, 500, [&](int, int blocked) {
      int direction = 0;
      for (int tries = 0; tries < 60; ++tries) {
        direction = static_cast<int>(random() % lattice->directions());
        if ((blocked >> direction & 1) == 0) break;
      }
      return direction;
    });
    EXPECT_GT(oldest, 2 * VisitedSites::kStretch) << "no old stretch was tested";
  }
}

// Coordinates are bytes, and come round again after 256 steps.
TEST(VisitedSites, AgreeWithSetsOnLongHairpins) {
  for (const Lattice* lattice : {&kSquare, &kCubic, &kHypercubic, &kTriangular, &kBcc, &kFcc}) {
    for (int along = 0; along < lattice->directions(); ++along) {
      const int across = (along + 2) % lattice->directions();
      const int oldest = ExpectBlockedAsBySets(*lattice, 1, 1500, [&](int length, int) {
        return length < 700 ? along : length == 700 ? across : along ^ 1;
      });
      EXPECT_GE(oldest, 1401);
    }
  }
}

TEST(VisitedSites, AgreeWithSetsOnASpiral) {
  constexpr std::array kTurns = {0, 2, 1, 3};
  int heading = 0;
  const int oldest = ExpectBlockedAsBySets(kSquare, 1, 6000, [&](int, int blocked) {
    if ((blocked >> kTurns[(heading + 1) % 4] & 1) == 0) heading = (heading + 1) % 4;
    return kTurns[heading];
  });
  EXPECT_GT(oldest, 256);
}

}  // namespace
}  // namespace permea
