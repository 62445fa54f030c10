#include "core/walks/walk.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "absl/container/flat_hash_map.h"

namespace permea {
namespace {

double LogOfPower(double weight, int count, double log_of_zero) {
  if (count == 0) return 0;
  return count * (weight == 0 ? log_of_zero : std::log(weight));
}

bool TurnsBefore(const WalkSites& walk, int vertex) {
  for (int axis = 0; vertex >= 2 && axis < kLargestDimension; ++axis) {
    if (walk[vertex][axis] + walk[vertex - 2][axis] != 2 * walk[vertex - 1][axis]) return true;
  }
  return false;
}

std::vector<std::pair<int, int>> ContactsOf(const Model& model, const WalkSites& walk) {
  std::vector<std::pair<int, int>> contacts;
  absl::flat_hash_map<Site, int> last_visits;
  for (int vertex = 0; vertex < std::ssize(walk); ++vertex) {
    if (model.sequence().IsPolar(vertex)) continue;
    const auto touch = [&](const Site& site) {
      const auto visit = last_visits.find(site);
      if (visit != last_visits.end() && visit->second < vertex - 1) {
        contacts.emplace_back(visit->second, vertex);
      }
    };
    const Lattice& lattice = model.lattice();
    if (model.trails()) touch(walk[vertex]);
    for (int direction = 0; !model.trails() && direction < lattice.directions(); ++direction) {
      if ((lattice.MissingDirections(vertex) >> direction & 1) != 0) continue;
      touch(lattice.Neighbour(walk[vertex], direction));
    }
    last_visits[walk[vertex]] = vertex;
  }
  return contacts;
}

}  // namespace

int WalkEnsemble::LayerOf(const Site& site) const {
  const int dimension = model.dimension();
  if (model.has_sides()) return site[dimension - 1];
  int steps = 0;
  for (int axis = model.interface_dimension(); axis < dimension; ++axis) {
    steps += std::abs(site[axis]);
  }
  return steps;
}

int WalkEnsemble::LowestLayer() const { return HasWall() || !model.has_sides() ? 0 : -length; }

int WalkEnsemble::HighestLayer() const {
  return std::min(length, model.ceiling().value_or(length));
}

bool WalkEnsemble::HasWall() const {
  const auto kept_out = [this](bool polar) {
    return std::isinf(LogWeightOfStep({-1, false, polar}, -INFINITY));
  };
  const bool has_p = model.sequence().CountH(length) <= length;
  return model.wall() || (kept_out(false) && (!has_p || kept_out(true)));
}

double WalkEnsemble::LogWeightOfStep(Step step, double log_of_zero) const {
  double sum = 0;
  for (Slot q : kSlots) {
    sum += LogOfPower(weights[q], model.quantity(q).increment(step), log_of_zero);
  }
  return sum;
}

double WalkEnsemble::LogWeightOfContacts(int contacts, double log_of_zero) const {
  return LogOfPower(weights.contacts, contacts, log_of_zero);
}

double WalkEnsemble::LogWeightOfEnd(int layer, double log_of_zero) const {
  if (height_rule == HeightRule::kAbove && layer < 0) return LogOfPower(0, -layer, log_of_zero);
  return LogOfPower(weights.height, HeightOf(height_rule, layer), log_of_zero);
}

WalkMeasures MeasureWalk(const WalkEnsemble& ensemble, const WalkSites& walk) {
  const Model& model = ensemble.model;
  WalkMeasures measures;
  const std::vector<Slot> reported = model.Reported();
  for (int vertex = 1; vertex < std::ssize(walk); ++vertex) {
    const Step step = {SideOf(ensemble.LayerOf(walk[vertex])), TurnsBefore(walk, vertex),
                       model.sequence().IsPolar(vertex)};
    for (Slot q : reported) measures.counts[q] += model.quantity(q).increment(step);
  }
  if (model.counts(Slot::kHeight)) {
    measures.counts.height = HeightOf(ensemble.height_rule, ensemble.LayerOf(walk.back()));
  }
  if (model.counts(Slot::kContacts)) {
    measures.contacts = ContactsOf(model, walk);
    measures.counts.contacts = static_cast<int>(measures.contacts.size());
  }
  return measures;
}

std::array<double, kLargestDimension> PositionOf(const Lattice& lattice, const Site& site) {
  const Site place = lattice.Place(site);
  const double squared_bond = lattice.SquaredBond();
  std::array<double, kLargestDimension> position = {};
  for (int axis = 0; axis < lattice.dimension; ++axis) {
    position[axis] = place[axis] * std::sqrt(lattice.squared_units[axis] / squared_bond);
  }
  return position;
}

}  // namespace permea
