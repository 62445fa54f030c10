// One length of a pivot job, and how its weights are learned.
//
// W(m) is 1 plus a sum of terms w^m / Z(w), for weights w that are spread over a *reach*. The reach
// begins as w = 1 alone. All chains run a round, whose samples give Z(w) anew. If they have often
// come to both ends of the reach, it widens towards the focus; otherwise the round doubles. The
// weights are frozen once the reach holds the focus, or once the allowance is spent. The chains
// then warm up, in rounds that are discarded, until each has come to both ends several times.
#ifndef PERMEA_CORE_SAMPLER_PIVOT_RUNG_H_
#define PERMEA_CORE_SAMPLER_PIVOT_RUNG_H_

#include <cstdint>
#include <vector>

#include "core/sampler/guide/plan.h"
#include "core/sampler/pivot/chain.h"

namespace permea {

// Returns the sweeps that a tour makes at plan.kept_lengths[rung]. A unit rounds its total up.
double SweepsInATour(const Plan& plan, size_t rung);

struct Rung {
  enum Stage : int32_t { kLearning, kWarming, kReady };
  struct Chain {
    ChainState state;
    bool has_run = false;  // in this round
  };

  Rung(const Plan& plan, size_t index);

  bool ReachesGoal() const { return reach.low <= goal.low && reach.high >= goal.high; }

  // Takes in a chain's part of the round. The order of the chains makes no difference.
  void Add(const Visits& visits);
  // Requires that every chain has run.
  void FinishRound();
  // Forgets the chains, so that new ones warm up under the same weights. Requires kReady.
  void BecomeGuide();

  // These three follow from the plan. The ranges here are of ln w.
  int length;
  WeightRange goal;  // the focus, and w = 1
  double allowance;  // of sweeps for each chain, to learn and then again to warm up

  Stage stage = kLearning;
  int32_t round = 1;
  double sweeps;     // for each chain in this round
  double spent = 0;  // of the allowance
  WeightRange reach = {0, 0};
  WeightRange proven = {0, 0};  // the last reach whose ends the chains came to
  ChainWeights weights;
  std::vector<Chain> chains;

  // This is what the round has seen so far, by bin.
  std::vector<double> samples;
  std::vector<double> round_trips;
  std::vector<double> fewest_round_trips;  // of one chain; empty until one has run

 private:
  void BeginRound();
};

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_PIVOT_RUNG_H_
