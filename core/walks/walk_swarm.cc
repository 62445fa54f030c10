#include "core/walks/walk_swarm.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "core/base/check.h"

namespace permea {
namespace {

// These parts of a swarm are spread evenly over the bands of layers, so that a phase which the
// lookahead underrates is still found, and over the numbers of contacts, for the walks that make
// theirs late.
constexpr double kShareOfBands = 0.2;
constexpr double kShareOfContacts = 0.15;
// Each pass brings the expected number of survivors closer to the swarm's size, from below.
constexpr int kPassesToFill = 3;
// Rounding may let a few more survive than that size.
constexpr int kSpareRows = 4;

// A walk with contacts has a *promise*, which steers effort as the lookahead does. It is a power of
// the part of the endpoint's neighbours that are free, and it holds back some of the reward for
// early contacts, since the first half of a globule is less compact than a globule of half the
// length.
constexpr double kPowerOfCrowding = 0.5;
constexpr double kLeastFreePart = 0.01;
constexpr double kRewardHeldBack = 0.15;

}  // namespace

WalkSwarm::WalkSwarm(const WalkEnsemble& ensemble, const Lookahead& lookahead, int size)
    : ensemble_(ensemble),
      lookahead_(lookahead),
      size_(size),
      rows_(size + kSpareRows),
      lowest_layer_(ensemble.LowestLayer()),
      highest_layer_(ensemble.HighestLayer()),
      log_turn_(ensemble.LogWeightOfStep({1, true}, kLogOfForbidden) -
                ensemble.LogWeightOfStep({1, false}, kLogOfForbidden)),
      log_reward_(std::log(std::max(1.0, ensemble.weights.contacts))),
      walks_(rows_, ensemble.length),
      rotors_(lookahead.bands()) {
  const Lattice& lattice = ensemble.model.lattice();
  for (int direction = 0; direction < lattice.directions(); ++direction) {
    steps_.push_back(PackedStep(lattice, direction));
  }
  for (bool polar : {false, true}) {
    for (Step step : KindsOfStep(polar)) {
      log_steps_[polar][step.side + 1][step.turns] = ensemble.LogWeightOfStep(step, -INFINITY);
    }
  }
  for (int count = 0; count < kMostDirections; ++count) {
    log_contacts_[count] = ensemble.LogWeightOfContacts(count, -INFINITY);
    const double free_part = 1 - count / (lattice.neighbours() - 1.0);
    log_crowding_[count] = kPowerOfCrowding * std::log(std::max(kLeastFreePart, free_part));
  }
}

int64_t WalkSwarm::BytesFor(const WalkEnsemble& ensemble, int size) {
  // Each of the two lists of walkers holds all children in its turn, and may have doubled for them.
  const size_t walkers = 4 * ensemble.model.lattice().neighbours();
  return (size + kSpareRows) *
         (PartialWalks::BytesOfRow(ensemble.length) + walkers * (sizeof(Walker) + sizeof(double)));
}

WalkSwarm::Surroundings WalkSwarm::Inspect(int row, int steps, int direction) const {
  const Model& model = ensemble_.model;
  const PackedSite* sites = walks_.sites(row);
  const PackedSite here = sites[steps];
  const PackedSite there = here + steps_[direction];
  Surroundings found;
  walks_.ForEachVisit(row, there, [&](int vertex) {
    found.contacts = 1;
    found.blocked |=
        !model.trails() || sites[vertex + 1] == here || (vertex > 0 && sites[vertex - 1] == here);
  });
  if (found.blocked || model.trails() || ensemble_.weights.contacts == 1) return found;
  const int32_t skipped = model.lattice().MissingDirections(steps + 1) | 1 << (direction ^ 1);
  const bool attracts = !model.sequence().IsPolar(steps + 1);
  for (int onward = 0; onward < std::ssize(steps_); ++onward) {
    if ((skipped >> onward & 1) != 0) continue;
    walks_.ForEachVisit(row, there + steps_[onward], [&](int vertex) {
      ++found.taken_neighbours;
      found.contacts += attracts && !model.sequence().IsPolar(vertex);
    });
  }
  return found;
}

void WalkSwarm::AddChildren(const Walker& parent, int steps, Lookahead* learner) {
  const Model& model = ensemble_.model;
  const PackedSite here = walks_.sites(parent.row)[steps];
  const auto& log_steps = log_steps_[model.sequence().IsPolar(steps + 1)];
  const int32_t skipped =
      steps == 0 ? model.lattice().MissingDirections(0)
                 : model.lattice().MissingDirections(steps) | 1 << (parent.direction ^ 1);
  const bool last = steps + 1 == ensemble_.length;
  const double held_back =
      log_reward_ * kRewardHeldBack * std::min(1.0, 2 - 2 * (steps + 1.0) / ensemble_.length);
  Lookahead::ByRise gains = {};
  for (int direction = 0; direction < std::ssize(steps_); ++direction) {
    if ((skipped >> direction & 1) != 0) continue;
    const Surroundings found = Inspect(parent.row, steps, direction);
    if (found.blocked) continue;
    const bool turns = steps > 0 && direction != parent.direction;
    Walker child = {.row = parent.row,
                    .direction = direction,
                    .layer = ensemble_.LayerOf(Unpacked(here + steps_[direction]))};
    child.rise = child.layer - parent.layer + 1;
    child.contacts = parent.contacts + found.contacts;
    child.log_promise =
        last ? 0 : log_crowding_[found.taken_neighbours] - held_back * child.contacts;
    if (learner != nullptr) {
      gains[child.rise] += std::exp(turns * log_turn_ + log_contacts_[found.contacts] +
                                    child.log_promise - parent.log_promise);
    }
    if (child.layer < lowest_layer_ || child.layer > highest_layer_) continue;
    child.log_weight = parent.log_weight + log_steps[SideOf(child.layer) + 1][turns] +
                       log_contacts_[found.contacts];
    if (last) child.log_weight += ensemble_.LogWeightOfEnd(child.layer, -INFINITY);
    if (std::isinf(child.log_weight)) continue;
    child.band = lookahead_.BandOf(child.layer);
    child.log_share = child.log_weight + child.log_promise +
                      lookahead_.LogValue(steps + 1, child.layer, child.rise);
    children_.push_back(child);
  }
  if (learner != nullptr) {
    learner->Observe(steps, parent.layer, parent.rise, std::max(1.0, parent.chance), gains);
  }
}

// Gives out a part of the chances in proportion to the children's shares, and another part evenly
// among their groups. Each group has its own scale, so that none is lost to underflow.
void WalkSwarm::AddChances(int Walker::*group_of, double in_proportion, double evenly) {
  const auto [least, most] = std::ranges::minmax_element(children_, {}, group_of);
  const int first = (*least).*group_of;
  groups_.assign((*most).*group_of - first + 1, Group());
  for (const Walker& child : children_) {
    double& heaviest = groups_[child.*group_of - first].log_heaviest;
    heaviest = std::max(heaviest, child.log_share);
  }
  parts_.clear();
  for (const Walker& child : children_) {
    Group& group = groups_[child.*group_of - first];
    group.mass += parts_.emplace_back(std::exp(child.log_share - group.log_heaviest));
  }
  const double log_heaviest = std::ranges::max(groups_, {}, &Group::log_heaviest).log_heaviest;
  double total = 0;
  int occupied = 0;
  for (Group& group : groups_) {
    if (group.mass == 0) continue;
    group.scale = std::exp(group.log_heaviest - log_heaviest);
    total += group.scale * group.mass;
    ++occupied;
  }
  for (Group& group : groups_) {
    if (group.mass == 0) continue;
    group.scale = in_proportion * group.scale / total + evenly / occupied / group.mass;
  }
  auto part = parts_.begin();
  for (Walker& child : children_) child.chance += *part++ * groups_[child.*group_of - first].scale;
}

// Children that are heavy enough survive for certain, and the others share the places that are
// left, as in the resampling of Fearnhead and Clifford.
void WalkSwarm::SetChances() {
  const double of_contacts = log_reward_ > 0 ? kShareOfContacts : 0;
  AddChances(&Walker::band, 1 - kShareOfBands - of_contacts, kShareOfBands);
  if (of_contacts > 0) AddChances(&Walker::contacts, 0, of_contacts);

  double factor = size_;
  for (int pass = 0; pass < kPassesToFill; ++pass) {
    int certain = 0;
    double others = 0;
    for (const Walker& child : children_) {
      const bool is_certain = factor * child.chance >= 1;
      certain += is_certain;
      others += is_certain ? 0 : child.chance;
    }
    if (others > 1e-100 && certain < size_) factor = (size_ - certain) / others;
  }
  for (Walker& child : children_) child.chance *= factor;
}

// The children are settled band after band by one rotor, which starts at random. Each then survives
// with its own chance, and their number in a band has almost no noise.
void WalkSwarm::Thin(RandomStream& random) {
  SetChances();
  std::ranges::fill(rotors_, 0);
  for (const Walker& child : children_) rotors_[child.band] += child.chance < 1 ? child.chance : 0;
  double turned = random.Uniform();
  for (double& rotor : rotors_) turned += std::exchange(rotor, turned - std::floor(turned));
  size_t survivors = 0;
  for (Walker& child : children_) {
    if (child.chance < 1) {
      double& rotor = rotors_[child.band];
      rotor += child.chance;
      if (rotor < 1) continue;
      rotor -= 1;
      child.log_weight -= std::log(child.chance);
    }
    children_[survivors++] = child;
  }
  children_.resize(survivors);
}

// The children are in the order of their parents. The last of each takes over the parent's row.
void WalkSwarm::Settle(int steps) {
  auto child = children_.begin();
  for (const Walker& parent : parents_) {
    if (child == children_.end() || child->row != parent.row) free_rows_.push_back(parent.row);
    while (child != children_.end() && child->row == parent.row) ++child;
  }
  for (child = children_.begin(); child != children_.end(); ++child) {
    if (child + 1 != children_.end() && child[1].row == child->row) {
      PERMEA_CHECK(!free_rows_.empty());
      walks_.Copy(child->row, free_rows_.back(), steps + 1);
      child->row = free_rows_.back();
      free_rows_.pop_back();
    }
    walks_.Append(child->row, steps + 1,
                  walks_.sites(child->row)[steps] + steps_[child->direction]);
  }
  parents_.swap(children_);
}

void WalkSwarm::Pick(RandomStream& random, SwarmResult& result) const {
  const double log_heaviest = std::ranges::max(children_, {}, &Walker::log_weight).log_weight;
  std::vector<double> sums;
  sums.reserve(children_.size());
  double sum = 0;
  for (const Walker& child : children_) {
    sums.push_back(sum += std::exp(child.log_weight - log_heaviest));
  }
  result.log_z = log_heaviest + std::log(sum);
  const auto chosen = std::upper_bound(sums.begin(), sums.end() - 1, random.Uniform() * sum);
  const Walker& child = children_[chosen - sums.begin()];
  const PackedSite* sites = walks_.sites(child.row);
  result.walk.reserve(ensemble_.length + 1);
  std::transform(sites, sites + ensemble_.length, std::back_inserter(result.walk), Unpacked);
  result.walk.push_back(ensemble_.model.lattice().Neighbour(result.walk.back(), child.direction));
}

SwarmResult WalkSwarm::Grow(RandomStream& random, const StopFlag& stop, Lookahead* learner) {
  walks_.Start(0);
  parents_.assign(1, Walker());
  free_rows_.resize(rows_ - 1);
  std::iota(free_rows_.rbegin(), free_rows_.rend(), 1);
  SwarmResult result;
  for (int steps = 0; !stop; ++steps) {
    children_.clear();
    for (const Walker& parent : parents_) AddChildren(parent, steps, learner);
    if (children_.empty()) break;
    if (steps + 1 == ensemble_.length) {
      Pick(random, result);
      break;
    }
    if (std::ssize(children_) > size_) {
      Thin(random);
      result.exhaustive = false;
    }
    Settle(steps);
  }
  return result;
}

}  // namespace permea
