// Grows a swarm of weighted walks at one point, and picks one of them in proportion to its weight.
//
// Every free step of every walk gives a child. A child survives with a chance p > 0, and its weight
// is then divided by p. So the expected weight of any walk in the last generation is its Boltzmann
// weight, whatever the chances are. They are set to keep the swarm at its size, mostly in
// proportion to the weight times the lookahead.
#ifndef PERMEA_CORE_WALKS_WALK_SWARM_H_
#define PERMEA_CORE_WALKS_WALK_SWARM_H_

#include <array>
#include <cmath>
#include <vector>

#include "core/model/stop_flag.h"
#include "core/sampler/guide/random_stream.h"
#include "core/walks/lookahead.h"
#include "core/walks/partial_walks.h"
#include "core/walks/walk.h"

namespace permea {

struct SwarmResult {
  // The logarithm of the summed weights, whose mean over swarms is Z.
  double log_z = -INFINITY;
  WalkSites walk;          // empty if the swarm died out, or was stopped
  bool exhaustive = true;  // whether every child survived, which makes the result exact
};

// It is for one thread at a time. The ensemble and the lookahead must outlive it.
class WalkSwarm {
 public:
  WalkSwarm(const WalkEnsemble& ensemble, const Lookahead& lookahead, int size);
  static int64_t BytesFor(const WalkEnsemble& ensemble, int size);

  // The steps are reported to `learner`, if there is one.
  SwarmResult Grow(RandomStream& random, const StopFlag& stop, Lookahead* learner = nullptr);

 private:
  struct Walker {
    int row = 0;  // a child has its parent's until it is settled
    int direction = -1;
    int layer = 0;
    int rise = 1;
    int band = 0;
    int contacts = 0;
    double log_weight = 0;
    double log_promise = 0;
    double log_share = 0;  // of the weight, times the promise and the lookahead
    // The chance to survive, before it is cut off at 1. It stays 0 where all survive.
    double chance = 0;
  };
  struct Group {
    double log_heaviest = -INFINITY;
    double mass = 0;  // in units of its heaviest child
    double scale = 0;
  };
  // What a walk finds at the end of a step.
  struct Surroundings {
    bool blocked = false;
    int contacts = 0;
    int taken_neighbours = 0;
  };

  Surroundings Inspect(int row, int steps, int direction) const;
  void AddChildren(const Walker& parent, int steps, Lookahead* learner);
  void AddChances(int Walker::*group_of, double in_proportion, double evenly);
  void SetChances();
  void Thin(RandomStream& random);
  void Settle(int steps);
  void Pick(RandomStream& random, SwarmResult& result) const;

  const WalkEnsemble& ensemble_;
  const Lookahead& lookahead_;
  const int size_;
  const int rows_;
  const int lowest_layer_;
  const int highest_layer_;
  const double log_turn_;
  const double log_reward_;        // of a contact, or 0 if contacts repel
  std::vector<PackedSite> steps_;  // by direction
  // At [polar][side + 1][turns].
  std::array<std::array<std::array<double, 2>, 3>, 2> log_steps_;
  // By the number of contacts that a step makes, and of the neighbours that it finds taken.
  std::array<double, kMostDirections> log_contacts_;
  std::array<double, kMostDirections> log_crowding_;

  PartialWalks walks_;
  std::vector<Walker> parents_;
  std::vector<Walker> children_;
  std::vector<Group> groups_;
  std::vector<double> parts_;   // of each child in its group
  std::vector<double> rotors_;  // by band
  std::vector<int> free_rows_;
};

}  // namespace permea

#endif  // PERMEA_CORE_WALKS_WALK_SWARM_H_
