// The blocked directions, the contacts and the patterns that the kernel finds, beside plain sets.
#include "core/sampler/kernel/visited_sites.h"

#include <gtest/gtest.h>

#include <bit>
#include <functional>
#include <map>
#include <random>
#include <set>

#include "core/lattice/lattices.h"
#include "core/sampler/kernel/site_lists.h"
#include "core/sampler/kernel/windows.h"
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

  void Step(const Lattice& lattice, int length, int direction) {
    const Site next = lattice.Neighbour(end, direction);
    edges.insert(std::minmax(end, next));
    vertices[end = next] = length + 1;
  }
};

// Takes the length and the open directions, in which those that make a contact come twice.
using Chooser = std::function<int(int, const std::vector<int>&)>;

int AtRandom(int, const std::vector<int>& open) {
  static std::mt19937 random(1);
  return open[random() % open.size()];
}

// Grows a swarm beside plain walks. Those that are stuck are replaced by copies.
class Trial {
 public:
  Trial(const Model& model, int walks) : model_(model), plain_(walks) {}

  // These two return the age of the oldest vertex that was met.
  int WithWindows(int longest, const Chooser& choose = AtRandom) {
    Windows windows(model_, surroundings_, swarm_, static_cast<int>(plain_.size()));
    return Grow(windows, longest, choose);
  }
  int WithLists(const Chooser& choose = AtRandom) {
    SiteLists lists(swarm_, SiteLists::kLongest, static_cast<int>(plain_.size()));
    return Grow(lists, SiteLists::kLongest, choose);
  }

 private:
  int Grow(VisitedSites& visited, int longest, const Chooser& choose) {
    swarm_.Reset(0);
    for (; swarm_.size < std::ssize(plain_); ++swarm_.size) swarm_.columns.CopyRow(0, swarm_.size);
    for (; swarm_.length < longest; ++swarm_.length) {
      swarm_.Pad();
      visited.Extend(blocked_);
      std::vector<int> moved;
      std::vector<int> stuck;
      for (int walk = 0; walk < swarm_.size; ++walk) {
        const std::vector<int> open = CheckDirections(walk);
        (open.empty() ? stuck : moved).push_back(walk);
        if (open.empty()) continue;
        swarm_.history[walk] = choose(swarm_.length, open);
        plain_[walk].Step(model_.lattice(), swarm_.length, swarm_.history[walk]);
        for (int axis = 0; axis < model_.dimension(); ++axis) {
          swarm_.end[axis][walk] = plain_[walk].end[axis];
        }
      }
      if (moved.empty() || testing::Test::HasFailure()) break;
      for (int walk : stuck) {
        const int source = AtRandom(0, moved);
        swarm_.columns.CopyRow(source, walk);
        visited.Copy(source, walk);
        plain_[walk] = plain_[source];
      }
    }
    return oldest_;
  }

  std::vector<int> CheckDirections(int walk) {
    const int length = swarm_.length;
    std::vector<int> open;
    for (int d = 0; d < model_.lattice().directions(); ++d) {
      EXPECT_EQ(blocked_[walk] >> d & 1, plain_[walk].Blocked(model_, length, d)) << length;
      if (plain_[walk].Blocked(model_, length, d)) continue;
      const std::vector<int> partners = plain_[walk].Partners(model_, length, d);
      for (int partner : partners) oldest_ = std::max(oldest_, length - partner);
      open.insert(open.end(), partners.empty() ? 1 : 2, d);
      if (!model_.counts(Slot::kContacts)) continue;
      int contacts = 0;
      for (int word = 0; word < surroundings_.words; ++word) {
        contacts += std::popcount<uint32_t>(swarm_.surroundings[word][walk] &
                                            surroundings_.contacts[word][d]);
      }
      EXPECT_EQ(contacts, partners.size()) << length;
    }
    return open;
  }

  const Model model_;
  std::vector<PlainWalk> plain_;
  const Surroundings surroundings_{model_};
  Swarm swarm_{{.model = model_, .edition = Edition::kSecond}, static_cast<int>(plain_.size())};
  int32_t* const blocked_ = swarm_.uncopied.Add();
  int oldest_ = 0;
};

Model On(const Lattice& lattice, const std::string& options = "") {
  return Polymer(std::string("lattice=") + lattice.name + options);
}

TEST(VisitedSites, AgreeWithSetsOnEveryLatticeAndKindOfWalk) {
  for (const Lattice* lattice : kLattices) {
    SCOPED_TRACE(lattice->name);
    EXPECT_GT(Trial(On(*lattice), 60).WithLists(), SiteLists::kPart);
    for (const char* kind :
         {"", " vary=u", " walks=trails", " vary=u walks=trails", " vary=u sequence=HHPHP"}) {
      SCOPED_TRACE(kind);
      const Model model = On(*lattice, kind);
      const int oldest = Trial(model, 50).WithWindows(400);
      // On the honeycomb lattice a trail can return only to its origin.
      if (model.trails() && lattice->alternates) continue;
      EXPECT_GT(oldest, 4 * Stretches::kLength) << "no old stretch was tested";
    }
  }
}

TEST(VisitedSites, AgreeWithSetsOnLongWalks) {
  EXPECT_GT(Trial(On(kCubic, " vary=u"), 10).WithWindows(4000), 1024);
  EXPECT_GT(Trial(On(kSquare, " vary=u walks=trails"), 10).WithWindows(8000), 4096);
}

// Both kinds keep coordinates modulo a power of two.
TEST(VisitedSites, AgreeWithSetsOnRodsAndLongHairpins) {
  for (const Lattice* lattice : {&kSquare, &kCubic, &kHypercubic, &kTriangular, &kBcc, &kFcc}) {
    for (int along = 0; along < lattice->directions(); ++along) {
      const int across = (along + 2) % lattice->directions();
      const auto hairpin = [&](int length, const std::vector<int>&) {
        return length < 700 ? along : length == 700 ? across : along ^ 1;
      };
      Trial(On(*lattice), 1).WithLists(hairpin);
      EXPECT_GE(Trial(On(*lattice, " vary=u"), 1).WithWindows(1500, hairpin), 1399);
    }
  }
}

TEST(VisitedSites, AgreeWithSetsOnASpiralWiderThanAWindow) {
  constexpr std::array kTurns = {0, 2, 1, 3};
  int heading = 0;
  const auto spiral = [&](int, const std::vector<int>& open) {
    if (std::ranges::count(open, kTurns[(heading + 1) % 4]) > 0) heading = (heading + 1) % 4;
    return kTurns[heading];
  };
  EXPECT_GT(Trial(On(kSquare, " vary=u"), 1).WithWindows(kLongestWalk, spiral), 500);
}

// Two patterns that shared an entry would share a promise.
TEST(Surroundings, GiveEachSiteOfAPatternABitOfItsOwn) {
  for (const Lattice* lattice : kLattices) {
    for (const char* kind : {" vary=u", " walks=trails", " vary=u sequence=HHP"}) {
      const Surroundings surroundings(On(*lattice, kind));
      for (int d = 0; d < lattice->directions(); ++d) {
        uint32_t used = 0;
        for (const Surroundings::Piece& piece : surroundings.patterns[d]) {
          const uint32_t bits = std::rotl<uint32_t>(piece.mask, piece.rotation);
          EXPECT_EQ(used & bits, 0u);
          used |= bits;
        }
        EXPECT_GE(std::popcount(used), lattice->neighbours() - 1);
        EXPECT_EQ(used >> surroundings.pattern_bits, 0u);
      }
    }
  }
}

}  // namespace
}  // namespace permea
