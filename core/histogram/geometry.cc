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

bool StretchesTo(const Skeleton& skeleton, const Model& model, int length, const Counts& bin) {
  const bool wall = model.fixed_weights().below == 0;
  if (wall && skeleton.below > 0) return false;
  int spare = length - skeleton.below - skeleton.interface - skeleton.above;
  bool takes_spare = skeleton.above > 0;
  if (model.role(Quantity::kBelow) == Role::kBinned) {
    if (bin.below < skeleton.below || (skeleton.below == 0 && bin.below > 0)) return false;
    spare -= bin.below - skeleton.below;
  } else if (skeleton.below > 0) {
    takes_spare = true;
  }
  if (model.role(Quantity::kInterface) == Role::kBinned) {
    if (bin.interface < skeleton.interface) return false;
    spare -= bin.interface - skeleton.interface;
  } else {
    takes_spare = true;
  }
  return spare == 0 || (spare > 0 && takes_spare);
}

// An excursion that comes back takes at least two vertices on its side, and one in the interface.
bool CanEndAt(int distance, const Model& model, int length, const Counts& bin) {
  const auto fits = [&](const Skeleton& skeleton) {
    return StretchesTo(skeleton, model, length, bin);
  };
  if (distance > 0) return fits({0, 0, distance}) || fits({2, 1, distance});
  if (distance < 0) return fits({-distance, 0, 0}) || fits({-distance, 1, 2});
  return fits({0, 1, 0}) || fits({2, 1, 0}) || fits({0, 1, 2}) || fits({2, 2, 2});
}

}  // namespace

bool HoldsWalks(const Model& model, const BinLayout& layout, const Counts& bin) {
  const int length = layout.length();
  // A walk that can end at some distance can end closer on the same side, with the same v and m.
  for (int distance : {bin.height, -bin.height, -1, 1}) {
    const bool lands_here = layout.BinOf({bin.below, bin.interface, distance}) == bin;
    if (lands_here && CanEndAt(distance, model, length, bin)) return true;
  }
  return false;
}

}  // namespace permea
