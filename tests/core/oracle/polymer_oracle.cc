#include "tests/core/oracle/polymer_oracle.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <string>
#include <utility>

#include "tests/core/oracle/oracle.h"

namespace permea {
namespace {

// The height is the last of the lattice's coordinates.
using Vector = std::array<double, 4>;

double Square(const Vector& a, const Vector& b, int first_axis = 0) {
  double sum = 0;
  for (int axis = first_axis; axis < 4; ++axis) sum += (a[axis] - b[axis]) * (a[axis] - b[axis]);
  return sum;
}

bool Same(const Vector& a, const Vector& b) { return Square(a, b) < 1e-9; }

// Returns the bonds of length 1 from a vertex that has this many steps before it.
std::vector<Vector> BondsOf(const Model& model, size_t steps) {
  const std::string name = model.lattice().name;
  std::vector<Vector> bonds;
  const auto add_at = [&](double degrees) {
    const double angle = degrees * std::numbers::pi / 180;
    bonds.push_back({std::cos(angle), std::sin(angle)});
  };
  for (int i = 0; i < 6 && name == "triangular"; ++i) add_at(60 * i);
  for (int i = 0; i < 3 && name == "honeycomb"; ++i) add_at(120 * i + (steps % 2 == 0 ? 30 : 90));
  if (!bonds.empty()) return bonds;
  const int moving_axes = name == "bcc" ? 3 : name == "fcc" ? 2 : 1;
  for (int code = 0; code < std::pow(3, model.dimension()); ++code) {
    Vector bond = {};
    for (int axis = 0, rest = code; axis < model.dimension(); ++axis, rest /= 3) {
      bond[axis] = (rest % 3 - 1) / std::sqrt(moving_axes);
    }
    if (std::abs(Square(bond, {}) - 1) < 1e-9) bonds.push_back(bond);
  }
  return bonds;
}

class Lister {
 public:
  Lister(const Model& model, int length)
      : model_(model), length_(length), bonds_{BondsOf(model, 0), BondsOf(model, 1)} {}

  std::vector<MeasuredWalk> List() && {
    Grow();
    return std::move(walks_);
  }

 private:
  bool Allowed() const {
    const size_t last = path_.size() - 1;
    if (layers_[last] < 0 && model_.wall()) return false;
    if (model_.ceiling().has_value() && layers_[last] > *model_.ceiling()) return false;
    for (size_t i = 0; i < last; ++i) {
      if (!Same(path_[i], path_[last])) continue;
      if (!model_.trails() || Same(path_[i + 1], path_[last - 1])) return false;
      if (i > 0 && Same(path_[i - 1], path_[last - 1])) return false;
    }
    return true;
  }

  void Grow() {
    if (std::cmp_greater(path_.size(), length_)) return walks_.push_back(Measure());
    for (const Vector& bond : bonds_[(path_.size() - 1) % 2]) {
      Vector next = path_.back();
      for (int axis = 0; axis < 4; ++axis) next[axis] += bond[axis];
      const double rise = bond[model_.dimension() - 1];
      path_.push_back(next);
      layers_.push_back(layers_.back() + (rise > 1e-9) - (rise < -1e-9));
      if (Allowed()) Grow();
      path_.pop_back();
      layers_.pop_back();
    }
  }

  bool IsH(int vertex) const {
    const std::string& letters = model_.sequence().letters();
    return letters.empty() || letters[vertex % letters.size()] == 'H';
  }

  int ContactsWithEarlier(int i) const {
    int contacts = 0;
    for (int j = 0; j + 1 < i; ++j) {
      if (model_.trails() && Same(path_[i], path_[j])) return 1;
      const bool touch = std::abs(Square(path_[i], path_[j]) - 1) < 1e-9;
      contacts += !model_.trails() && touch && IsH(i) && IsH(j);
    }
    return contacts;
  }

  MeasuredWalk Measure() const {
    const int across = model_.interface_dimension();
    Counts counts = {.height = layers_.back()};
    if (model_.height_rule() == HeightRule::kClamped) counts.height = std::max(0, counts.height);
    if (model_.height_rule() == HeightRule::kAbsolute) counts.height = std::abs(counts.height);
    double pairs = 0;
    for (int i = 1; i <= length_; ++i) {
      counts.below += IsH(i) ? layers_[i] < 0 : layers_[i] > 0;
      counts.interface += Square(path_[i], {}, across) < 1e-9;
      counts.contacts += ContactsWithEarlier(i);
      counts.turns += i > 1 && Square(path_[i], path_[i - 2]) < 4 - 1e-9;
      for (int j = 0; j < i; ++j) pairs += Square(path_[i], path_[j]);
    }
    return {counts,
            {Square(path_.back(), {}), Square(path_.back(), {}, across),
             pairs / (length_ + 1) / (length_ + 1)}};
  }

  const Model& model_;
  int length_;
  std::array<std::vector<Vector>, 2> bonds_;
  std::vector<Vector> path_ = {Vector{}};
  std::vector<int> layers_ = {0};
  std::vector<MeasuredWalk> walks_;
};

}  // namespace

std::vector<MeasuredWalk> ListPolymers(const Model& model, int length) {
  return Lister(model, length).List();
}

std::optional<Fields> AverageOver(const std::vector<MeasuredWalk>& walks, const Model& model,
                                  int length, const Weights& weights) {
  std::vector<OracleTerm> terms;
  long double z = 0;
  std::array<long double, 3> sizes = {};
  for (const MeasuredWalk& walk : walks) {
    long double weight = 1;
    for (Slot q : kSlots) {
      if (model.counts(q)) weight *= std::pow(weights[q], walk.counts[q]);
    }
    terms.push_back({walk.counts, weight});
    z += weight;
    for (size_t i = 0; i < sizes.size(); ++i) sizes[i] += weight * walk.sizes[i];
  }
  if (z == 0) return std::nullopt;
  Fields fields = SumTerms(model, terms, length, weights);
  for (size_t i = 0; i < sizes.size() && model.sized(); ++i) fields[kSizeFields[i]] = sizes[i] / z;
  return fields;
}

}  // namespace permea
