#include "core/sampler/guide/surroundings.h"

#include <algorithm>
#include <cstdlib>
#include <map>
#include <set>

#include "core/base/check.h"

namespace permea {
namespace {

// More sites would tell more, but their patterns would be too rare to learn.
constexpr size_t kMostSitesInAPattern = 12;

std::vector<Site> Neighbours(const Lattice& lattice) {
  std::vector<Site> sites;
  sites.reserve(lattice.directions());
  for (int d = 0; d < lattice.directions(); ++d) sites.push_back(lattice.Neighbour({}, d));
  return sites;
}

bool CanFollow(const Lattice& lattice, int first, int second) {
  return !lattice.alternates || (first + second) % 2 != 0;
}

// Returns the sites that take two steps to reach.
std::vector<Site> SecondNeighbours(const Lattice& lattice) {
  const std::vector<Site> nearer = Neighbours(lattice);
  std::set<Site> sites;
  for (int first = 0; first < lattice.directions(); ++first) {
    for (int second = 0; second < lattice.directions(); ++second) {
      const Site site = lattice.Neighbour(nearer[first], second);
      if (CanFollow(lattice, first, second) && site != Site{} &&
          std::ranges::count(nearer, site) == 0) {
        sites.insert(site);
      }
    }
  }
  return {sites.begin(), sites.end()};
}

bool AreNeighbours(const Lattice& lattice, int step, const Site& site) {
  for (int d = 0; d < lattice.directions(); ++d) {
    if (CanFollow(lattice, step, d) && lattice.Neighbour(lattice.Neighbour({}, step), d) == site) {
      return true;
    }
  }
  return false;
}

// The bits that a list of sites has among the surroundings.
struct Bit {
  Site site;
  int place;
};

std::vector<Bit> AddProbes(const Lattice& lattice, const std::vector<Site>& sites, int steps,
                           int marks, Surroundings& surroundings) {
  const bool both = !lattice.IsBipartite();
  std::vector<Bit> bits;
  for (size_t i = 0; i < sites.size(); ++i) {
    if (i % 8 == 0) {
      surroundings.probes.push_back(
          {.parities = {both || steps % 2 == 0, both || steps % 2 != 0}, .marks = marks});
    }
    surroundings.probes.back().offsets.push_back(sites[i]);
    bits.push_back({sites[i], static_cast<int>(8 * (surroundings.probes.size() - 1) + i % 8)});
  }
  return bits;
}

void Set(const Bit& bit, int direction, Surroundings::Masks& masks) {
  masks[bit.place / 32][direction] |= static_cast<int32_t>(1u << bit.place % 32);
}

// Takes the sites by their distance from the step's end, and those at one distance all or none.
void SetPattern(const Lattice& lattice, const std::vector<Bit>& bits, int direction,
                Surroundings::Masks& patterns) {
  std::map<int64_t, std::vector<Bit>> shells;
  for (const Bit& bit : bits) {
    Site gap = bit.site;
    for (int axis = 0; axis < lattice.dimension; ++axis) gap[axis] -= lattice.Move(direction, axis);
    const Site place = lattice.Place(gap);
    shells[lattice.Dot(place, place)].push_back(bit);
  }
  size_t taken = 0;
  for (const auto& [distance, shell] : shells) {
    taken += distance > 0 ? shell.size() : 0;
    if (taken > kMostSitesInAPattern) return;
    for (const Bit& bit : shell) Set(bit, direction, patterns);
  }
}

}  // namespace

Surroundings::Surroundings(const Model& model) {
  if (!AreNeeded(model)) return;
  const Lattice& lattice = model.lattice();
  const auto append = [](std::vector<Bit>& list, const std::vector<Bit>& more) {
    list.insert(list.end(), more.begin(), more.end());
  };
  std::vector<Bit> seen = AddProbes(lattice, Neighbours(lattice), 1, -1, *this);
  std::vector<Bit> partners = seen;  // the vertices with which a step can make a contact
  const int h_marks = model.sequence().empty() ? -1 : 0;
  if (model.trails()) {
    marks_edges = true;
    for (Probe& probe : probes) probe.marks = mark_bytes++;
    partners = AddProbes(lattice, Neighbours(lattice), 1, -1, *this);
    append(seen, partners);
  } else if (h_marks == 0) {
    mark_bytes = 1;
    partners.clear();
    if (!lattice.IsBipartite())
      partners = AddProbes(lattice, Neighbours(lattice), 1, h_marks, *this);
  }
  const std::vector<Bit> second = AddProbes(lattice, SecondNeighbours(lattice), 2, h_marks, *this);
  append(seen, second);
  append(partners, second);
  // In two dimensions the sites beside a step's end say whether it closes a loop.
  if (lattice.IsHypercubic() && lattice.dimension == 2) {
    const std::vector<Site> knights = {{2, 1}, {2, -1}, {-2, 1}, {-2, -1},
                                       {1, 2}, {-1, 2}, {1, -2}, {-1, -2}};
    append(seen, AddProbes(lattice, knights, 3, -1, *this));
  }
  PERMEA_CHECK(words() <= kMostWords);

  for (int d = 0; d < lattice.directions(); ++d) {
    for (const Bit& bit : partners) {
      if (model.trails() ? bit.site == lattice.Neighbour({}, d)
                         : AreNeighbours(lattice, d, bit.site)) {
        Set(bit, d, contacts);
      }
    }
    SetPattern(lattice, seen, d, patterns);
  }
}

}  // namespace permea
