#include "core/histogram/geometry.h"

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

bool MayHoldWalks(const Model& model, const BinLayout& layout, const Counts& bin,
                  const PerSlot<std::optional<int>>& fixed) {
  for (Slot q : kSlots) {
    const int largest =
        model.fixed_weights()[q] == 0 ? 0 : model.quantity(q).Largest(layout.length());
    if (fixed[q].value_or(0) < 0 || fixed[q].value_or(0) > largest) return false;
  }
  return layout.BinOf(bin) == bin;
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
