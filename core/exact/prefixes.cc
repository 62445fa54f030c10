#include "core/exact/prefixes.h"

#include <algorithm>
#include <set>
#include <utility>

namespace permea {
namespace {

// A rotation or a reflection about the origin, as the image of each direction.
using Symmetry = std::vector<int>;

class PrefixSearch {
 public:
  PrefixSearch(const Model& model, size_t length)
      : model_(model),
        lattice_(model.lattice()),
        length_(length),
        mirrors_(HasPlainWalks(model) && model.has_sides()) {}

  std::vector<Prefix> Find() && {
    std::vector<Symmetry> symmetries;
    Symmetry begun;
    AddSymmetries(begun, symmetries);
    Extend(Prefix(), symmetries);
    return std::move(found_);
  }

 private:
  // Returns whether `image` can be that of the next direction: it must keep all angles, and the
  // part of them that lies across the interface.
  bool CanFollow(const Symmetry& begun, int image) const {
    const int direction = static_cast<int>(begun.size());
    if (lattice_.alternates && image % 2 != direction % 2) return false;
    // Plain walks are counted by layer even in the bulk.
    const bool any_axis = model_.is_in_bulk() && !HasPlainWalks(model_);
    const int first_across = any_axis ? 0 : model_.interface_dimension();
    const auto rise = [&](int step) { return DistanceOf(model_, lattice_.Neighbour({}, step)); };
    if (!any_axis && !mirrors_ && rise(image) != rise(direction)) return false;
    for (int other = 0; other <= direction; ++other) {
      const Site others_image = lattice_.Bond(other < direction ? begun[other] : image);
      for (int first : {0, first_across}) {
        if (lattice_.Dot(lattice_.Bond(direction), lattice_.Bond(other), first) !=
            lattice_.Dot(lattice_.Bond(image), others_image, first)) {
          return false;
        }
      }
    }
    return true;
  }

  void AddSymmetries(Symmetry& begun, std::vector<Symmetry>& symmetries) const {
    if (std::ssize(begun) == lattice_.directions()) return symmetries.push_back(begun);
    for (int image = 0; image < lattice_.directions(); ++image) {
      if (!CanFollow(begun, image)) continue;
      begun.push_back(image);
      AddSymmetries(begun, symmetries);
      begun.pop_back();
    }
  }

  bool CanStep(const Prefix& prefix, int step) const {
    const Site site = lattice_.Neighbour(path_.back(), step);
    if ((lattice_.MissingDirections(prefix.steps.size()) >> step & 1) != 0) return false;
    if (!IsOpen(model_, site)) return false;
    for (size_t i = 0; i < path_.size(); ++i) {
      if (path_[i] != site) continue;
      const bool same_edge =
          path_[i + 1] == path_.back() || (i > 0 && path_[i - 1] == path_.back());
      if (same_edge || !model_.trails()) return false;
    }
    return true;
  }

  // `symmetries` are those that leave the prefix as it is.
  void Extend(const Prefix& prefix, const std::vector<Symmetry>& symmetries) {
    if (prefix.steps.size() == length_) return found_.push_back(prefix);
    for (int step = 0; step < lattice_.directions(); ++step) {
      std::set<int> images;
      std::vector<Symmetry> remaining;
      for (const Symmetry& symmetry : symmetries) {
        images.insert(symmetry[step]);
        if (symmetry[step] == step) remaining.push_back(symmetry);
      }
      if (*images.begin() < step || !CanStep(prefix, step)) continue;

      path_.push_back(lattice_.Neighbour(path_.back(), step));
      Prefix longer = prefix;
      longer.steps.push_back(step);
      longer.mirrored |= mirrors_ && DistanceOf(model_, path_.back()) != 0;
      longer.images *=
          static_cast<int>(images.size()) / (longer.mirrored != prefix.mirrored ? 2 : 1);
      Extend(longer, remaining);
      path_.pop_back();
    }
  }

  const Model& model_;
  const Lattice& lattice_;
  size_t length_;
  bool mirrors_;
  std::vector<Site> path_ = {Site{}};
  std::vector<Prefix> found_;
};

}  // namespace

std::vector<Prefix> DistinctPrefixes(const Model& model, int length) {
  return PrefixSearch(model, length).Find();
}

int DistanceOf(const Model& model, const Site& site) {
  return model.has_sides() ? site[model.dimension() - 1] : 0;
}

int SideOf(const Model& model, const Site& site) {
  if (DistanceOf(model, site) < 0) return -1;
  return std::any_of(site.begin() + model.interface_dimension(), site.end(),
                     [](int coordinate) { return coordinate != 0; });
}

bool IsOpen(const Model& model, const Site& site) {
  const int layer = DistanceOf(model, site);
  return !(model.wall() && layer < 0) && layer <= model.ceiling().value_or(layer);
}

}  // namespace permea
