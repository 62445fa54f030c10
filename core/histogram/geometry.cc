#include "core/histogram/geometry.h"

#include <algorithm>
#include <array>
#include <cstdlib>

namespace permea {
namespace {

// The vertices of a shortest walk with some ending that visits some sides of the interface. Steps
// parallel to the interface add any number of vertices to it, or to a side that is visited.
struct Skeleton {
  int below;
  int interface;
  int above;
};

// What is asked of a walk, apart from its ending.
struct Wanted {
  int length;
  bool wall;
  std::optional<int> below;
  std::optional<int> interface;
};

bool StretchesTo(const Skeleton& skeleton, const Wanted& wanted) {
  if (wanted.wall && skeleton.below > 0) return false;
  int spare = wanted.length - skeleton.below - skeleton.interface - skeleton.above;
  bool takes_spare = skeleton.above > 0;
  if (wanted.below.has_value()) {
    if (*wanted.below < skeleton.below || (skeleton.below == 0 && *wanted.below > 0)) return false;
    spare -= *wanted.below - skeleton.below;
  } else if (skeleton.below > 0) {
    takes_spare = true;
  }
  if (wanted.interface.has_value()) {
    if (*wanted.interface < skeleton.interface) return false;
    spare -= *wanted.interface - skeleton.interface;
  } else {
    takes_spare = true;
  }
  return spare == 0 || (spare > 0 && takes_spare);
}

// An excursion that comes back takes at least two vertices on its side, and one in the interface.
bool CanEndAt(int distance, const Wanted& wanted) {
  const auto fits = [&](const Skeleton& skeleton) { return StretchesTo(skeleton, wanted); };
  if (distance > 0) return fits({0, 0, distance}) || fits({2, 1, distance});
  if (distance < 0) return fits({-distance, 0, 0}) || fits({-distance, 1, 2});
  return fits({0, 1, 0}) || fits({2, 1, 0}) || fits({0, 1, 2}) || fits({2, 2, 2});
}

int MostContacts(const Model& model, int length) {
  const Lattice& lattice = model.lattice();
  if (model.trails()) {
    // Only an end can return to a vertex that has three edges.
    if (lattice.neighbours() < 4) return 2;
    int vertices = 1;
    while (lattice.MostBonds(vertices) < length) ++vertices;
    return length + 1 - vertices;
  }
  const Sequence& sequence = model.sequence();
  std::array<int, 2> spare = {};  // the neighbours that the chain leaves to even and to odd H
  int bonds_of_chain = 0;
  for (int vertex = 0; vertex <= length; ++vertex) {
    if (sequence.IsPolar(vertex)) continue;
    spare[vertex % 2] += lattice.neighbours() - (vertex > 0) - (vertex < length);
    bonds_of_chain += vertex > 0 && !sequence.IsPolar(vertex - 1);
  }
  const int pairs =
      lattice.IsBipartite() ? std::min(spare[0], spare[1]) : (spare[0] + spare[1]) / 2;
  return std::min(pairs, lattice.MostBonds(sequence.CountH(length)) - bonds_of_chain);
}

// Applies conditions that every walk meets.
bool MayHoldWalks(const Model& model, const BinLayout& layout, const Counts& bin,
                  const PerSlot<std::optional<int>>& fixed) {
  const int length = layout.length();
  if (layout.BinOf(bin) != bin && layout.simplex()) return false;
  Counts walk = bin;
  for (Slot q : kSlots) {
    if (!fixed[q].has_value()) continue;
    walk[q] = *fixed[q];
    if (walk[q] < model.Lowest(q, length) || walk[q] > model.Largest(q, length)) return false;
    if (walk[q] != 0 && model.fixed_weights()[q] == 0) return false;
  }
  if (model.quantities() != kUsualQuantities) return true;
  const int steps_per_visit = model.lattice().HasLevelStep() ? 1 : 2;
  return walk.below + walk.interface <= length && walk.turns < length &&
         steps_per_visit * walk.interface + std::abs(walk.height) <= length &&
         (walk.contacts == 0 || walk.contacts <= MostContacts(model, length));
}

}  // namespace

bool HoldsWalks(const Model& model, const BinLayout& layout, const Counts& bin,
                const PerSlot<std::optional<int>>& fixed) {
  if (!model.is_like_the_papers()) return MayHoldWalks(model, layout, bin, fixed);
  const auto count_of = [&](Slot q) { return layout.binned(q) ? bin[q] : fixed[q]; };
  const Wanted wanted = {layout.length(), model.fixed_weights().below == 0, count_of(Slot::kBelow),
                         count_of(Slot::kInterface)};
  const int height = count_of(Slot::kHeight).value_or(0);
  // A walk that can end at some distance can end closer on the same side, with the same v and m.
  for (int distance : {height, -height, -1, 1}) {
    if (fixed.height.has_value() && HeightOf(model.height_rule(), distance) != height) continue;
    const bool lands_here = layout.BinOf({bin.below, bin.interface, distance}) == bin;
    if (lands_here && CanEndAt(distance, wanted)) return true;
  }
  return false;
}

}  // namespace permea
