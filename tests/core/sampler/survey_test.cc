// The blocked directions and the contacts that the surroundings give, beside plain sets.
#include <gtest/gtest.h>

#include <bit>
#include <map>
#include <random>
#include <set>

#include "core/lattice/lattices.h"
#include "core/sampler/kernel/visited_sites.h"
#include "tests/core/specimens/specimens.h"

namespace permea {
namespace {

struct PlainWalk {
  Site end = {};
  std::map<Site, int> vertices = {{Site{}, 0}};
  std::set<std::pair<Site, Site>> edges;

  bool Blocked(const Model& model, int length, int direction) const {
    const Site next = model.lattice().Neighbour(end, direction);
    if ((model.lattice().MissingDirections(length) >> direction & 1) != 0) return true;
    return model.trails() ? edges.contains(std::minmax(end, next)) : vertices.contains(next);
  }

  // Returns the vertices that a step would meet, whatever its own letter.
  std::vector<int> Partners(const Model& model, int length, int direction) const {
    const Lattice& lattice = model.lattice();
    const Site next = lattice.Neighbour(end, direction);
    std::vector<int> partners;
    if (model.trails() && vertices.contains(next)) partners.push_back(vertices.at(next));
    for (int d = 0; d < lattice.directions() && !model.trails(); ++d) {
      const auto found = vertices.find(lattice.Neighbour(next, d));
      if ((lattice.MissingDirections(length + 1) >> d & 1) != 0 || found == vertices.end())
        continue;
      if (found->second < length && !model.sequence().IsPolar(found->second)) {
        partners.push_back(found->second);
      }
    }
    return partners;
  }
};

// Grows walks that like contacts, and replaces those that are stuck by copies. Returns the age of
// the oldest vertex that was met.
int ExpectSurroundingsAsBySets(const Model& model, int walks, int longest) {
  const Lattice& lattice = model.lattice();
  const Surroundings surroundings(model);
  Swarm swarm(model, walks);
  VisitedSites visited(surroundings, swarm, walks);
  swarm.Reset(0);
  for (; swarm.size < walks; ++swarm.size) swarm.columns.CopyRow(0, swarm.size);
  std::vector<PlainWalk> plain(walks);
  std::vector<int32_t> blocked(walks);
  std::mt19937 random(1);
  int oldest = 0;
  for (int& length = swarm.length; length < longest; ++length) {
    visited.Extend(blocked.data(), model.sequence().IsPolar(length));
    std::vector<int> moved;
    std::vector<int> stuck;
    for (int walk = 0; walk < walks; ++walk) {
      std::vector<int> choices;
      for (int d = 0; d < lattice.directions(); ++d) {
        EXPECT_EQ(blocked[walk] >> d & 1, plain[walk].Blocked(model, length, d)) << length;
        if (plain[walk].Blocked(model, length, d)) continue;
        int contacts = 0;
        for (int word = 0; word < surroundings.words(); ++word) {
          contacts += std::popcount<uint32_t>(swarm.surroundings[word][walk] &
                                              surroundings.contacts[word][d]);
        }
        const std::vector<int> partners = plain[walk].Partners(model, length, d);
        EXPECT_EQ(contacts, partners.size()) << length;
        for (int partner : partners) oldest = std::max(oldest, length - partner);
        choices.insert(choices.end(), partners.empty() ? 1 : 2, d);
      }
      if (testing::Test::HasFailure()) return oldest;
      (choices.empty() ? stuck : moved).push_back(walk);
      if (choices.empty()) continue;
      const int d = choices[random() % choices.size()];
      const Site next = lattice.Neighbour(plain[walk].end, d);
      plain[walk].edges.insert(std::minmax(plain[walk].end, next));
      plain[walk].vertices[plain[walk].end = next] = length + 1;
      swarm.history[walk] = d;
      for (int axis = 0; axis < lattice.dimension; ++axis) swarm.end[axis][walk] = next[axis];
    }
    if (moved.empty()) break;
    for (int walk : stuck) {
      const int source = moved[random() % moved.size()];
      swarm.columns.CopyRow(source, walk);
      visited.Copy(source, walk);
      plain[walk] = plain[source];
    }
  }
  return oldest;
}

TEST(Surroundings, AgreeWithSetsOnEveryLatticeAndKindOfWalk) {
  for (const Lattice* lattice : kLattices) {
    for (const char* kind : {"", " walks=trails", " sequence=HHPHP"}) {
      const Model model = Polymer(std::string("vary=u lattice=") + lattice->name + kind);
      SCOPED_TRACE(model.Title());
      const int oldest = ExpectSurroundingsAsBySets(model, 60, 400);
      // On the honeycomb lattice a trail can return only to its origin.
      if (model.trails() && lattice->alternates) continue;
      EXPECT_GT(oldest, 2 * VisitedSites::kStretch) << "no old stretch was tested";
    }
  }
}

TEST(Surroundings, AgreeWithSetsAmongMoreStretchesThanOneListHolds) {
  EXPECT_GT(ExpectSurroundingsAsBySets(Polymer("vary=u lattice=cubic"), 10, 4000),
            VisitedSites::Nearby::kCount * VisitedSites::kStretch);
}

}  // namespace
}  // namespace permea
