#include "core/sampler/guide/surroundings.h"

#include <algorithm>
#include <bit>
#include <cstdlib>
#include <map>
#include <set>
#include <utility>

#include "core/base/check.h"

namespace permea {
namespace {

constexpr int kPatternReach = 2;

// A bit of the window, relative to the endpoint.
struct Cell {
  int plane = 0;
  Site site = {};
};

// The cells that a mask is to have for one direction.
struct Wish {
  Surroundings::Masks* masks;
  int direction;
  std::vector<Cell> cells;
};

int CellsTo(const Site& site, int dimension) {
  int cells = 0;
  for (int axis = 0; axis < dimension; ++axis) {
    cells += site[axis] * (1 << axis * WindowSideBits(dimension));
  }
  return cells;
}

// Returns the neighbours of a site from which a walk can take the direction `possible`.
std::vector<Site> Neighbours(const Lattice& lattice, const Site& site, int possible) {
  std::vector<Site> sites;
  for (int d = 0; d < lattice.directions(); ++d) {
    if (!lattice.alternates || (d + possible) % 2 == 0) sites.push_back(lattice.Neighbour(site, d));
  }
  return sites;
}

// An edge has the cell from which it leads forwards.
Cell EdgeFrom(const Lattice& lattice, const Site& site, int direction) {
  return {1 + direction / 2, direction % 2 == 0 ? site : lattice.Neighbour(site, direction)};
}

std::vector<Cell> Partners(const Model& model, int direction) {
  const Site next = model.lattice().Neighbour({}, direction);
  if (model.trails()) return {{0, next}};
  std::vector<Cell> cells;
  for (const Site& site : Neighbours(model.lattice(), next, direction + 1)) {
    if (site != Site{}) cells.push_back({model.sequence().empty() ? 0 : 1, site});
  }
  return cells;
}

// Takes the sites within a few steps by their distance from the step's end, and those at one
// distance all or none. More sites would tell more, but their patterns would be too rare to learn.
std::vector<Cell> Pattern(const Model& model, int direction) {
  constexpr size_t kMostSites = 12;
  constexpr int kSteps = 3;
  const Lattice& lattice = model.lattice();
  std::set<Site> sites;
  std::set<Site> ends = {Site{}};
  for (int step = 0; step < kSteps; ++step) {
    for (const Site& end : std::exchange(ends, {})) {
      for (const Site& site : Neighbours(lattice, end, direction + step)) ends.insert(site);
    }
    sites.insert(ends.begin(), ends.end());
  }
  std::map<int64_t, std::vector<Cell>> shells;
  const Site next = lattice.Place(lattice.Neighbour({}, direction));
  for (const Site& site : sites) {
    const auto far = [](int offset) { return std::abs(offset) > kPatternReach; };
    if (site == Site{} || std::ranges::any_of(site, far)) continue;
    Site gap = lattice.Place(site);
    for (int axis = 0; axis < lattice.dimension; ++axis) gap[axis] -= next[axis];
    if (gap != Site{} || model.trails()) shells[lattice.Dot(gap, gap)].push_back({0, site});
  }
  std::vector<Cell> cells;
  for (const auto& [distance, shell] : shells) {
    if (cells.size() + shell.size() > kMostSites) break;
    cells.insert(cells.end(), shell.begin(), shell.end());
  }
  return cells;
}

// Covers the bits with probes, and gives each probe the first place in the words where it fits.
// Returns the place of each bit.
std::map<int, int> AddProbes(const std::set<int>& bits, Surroundings& surroundings) {
  std::map<int, int> places;
  std::array<uint32_t, Surroundings::kMostWords> used = {};
  for (auto first = bits.begin(); first != bits.end();) {
    Surroundings::Probe probe = {{}, *first >> 3};
    const int start = 8 * probe.bytes;
    const auto last = bits.lower_bound(start + Surroundings::kProbeBits);
    for (auto bit = first; bit != last; ++bit) probe.mask |= 1 << (*bit - start);
    const auto rotated = [&] { return std::rotl<uint32_t>(probe.mask, probe.rotation); };
    for (int place = 0; (used[probe.word] & rotated()) != 0; ++place) {
      probe.word = place / 32;
      probe.rotation = place % 32;
      PERMEA_CHECK(probe.word < Surroundings::kMostWords);
    }
    used[probe.word] |= rotated();
    for (; first != last; ++first) {
      places[*first] = 32 * probe.word + (*first - start + probe.rotation) % 32;
    }
    surroundings.probes.push_back(probe);
    surroundings.words = std::max(surroundings.words, probe.word + 1);
  }
  std::ranges::stable_sort(surroundings.probes, {}, &Surroundings::Probe::word);
  return places;
}

// Packs the bits of a direction's masks into the lowest `bits` bits of one word. Each piece takes
// as many of them as it can.
std::vector<Surroundings::Piece> PiecesOf(const Surroundings::Masks& masks, int direction,
                                          int bits) {
  std::vector<Surroundings::Piece> pieces;
  uint32_t free = (1 << bits) - 1;
  for (int word = 0; word < Surroundings::kMostWords; ++word) {
    for (uint32_t left = masks[word][direction]; left != 0; left &= ~pieces.back().mask) {
      const auto fitting = [&](int rotation) { return left & std::rotr(free, rotation); };
      int best = 0;
      for (int rotation = 1; rotation < 32; ++rotation) {
        if (std::popcount(fitting(rotation)) > std::popcount(fitting(best))) best = rotation;
      }
      pieces.push_back({word, static_cast<int32_t>(fitting(best)), best});
      free &= ~std::rotl(fitting(best), best);
    }
  }
  return pieces;
}

}  // namespace

Surroundings::Surroundings(const Model& model) {
  const Lattice& lattice = model.lattice();
  const bool has_contacts = model.counts(Slot::kContacts);
  const bool has_patterns = HasPatterns(model);
  if (has_patterns) reach = kPatternReach;
  if (has_contacts && !model.sequence().empty()) marks[0].plane = planes++;
  if (model.trails()) planes += lattice.directions() / 2;

  Masks nearest = {};
  std::vector<Wish> wishes;
  for (int d = 0; d < lattice.directions(); ++d) {
    Cell obstacle = {0, lattice.Neighbour({}, d)};
    if (model.trails()) {
      obstacle = EdgeFrom(lattice, {}, d);
      const Cell arrival = EdgeFrom(lattice, {}, d ^ 1);
      marks[d] = {arrival.plane, CellsTo(arrival.site, lattice.dimension)};
    }
    wishes.push_back({&blocked, d, {obstacle}});
    if (has_contacts) wishes.push_back({&contacts, d, Partners(model, d)});
    if (!has_patterns) continue;
    wishes.push_back({&nearest, d, Pattern(model, d)});
    pattern_bits = std::max<int>(pattern_bits, std::ssize(wishes.back().cells));
  }

  const auto bit_of = [&](const Cell& cell) {
    return cell.plane * WindowCells(lattice.dimension) + CellsTo(cell.site, lattice.dimension) +
           reach;
  };
  std::set<int> bits;
  for (const Wish& wish : wishes) {
    for (const Cell& cell : wish.cells) bits.insert(bit_of(cell));
  }
  const std::map<int, int> places = AddProbes(bits, *this);
  for (const Wish& wish : wishes) {
    for (const Cell& cell : wish.cells) {
      const int place = places.at(bit_of(cell));
      (*wish.masks)[place / 32][wish.direction] |= static_cast<int32_t>(1u << place % 32);
    }
  }
  for (int d = 0; d < lattice.directions(); ++d) patterns[d] = PiecesOf(nearest, d, pattern_bits);
}

}  // namespace permea
