// A Markov chain of walks of one length, which visits a walk with m contacts in proportion to a
// weight W(m) of at least 1.
//
// It advances in *sweeps* of a few attempts, and takes a sample after each. With the probability
// 1 / W(m) a sweep is *free*: it takes every pivot that fits, and counts the contacts only at its
// end. Otherwise it follows the rule of Metropolis for the weight W(m) - 1. Each kind keeps its own
// part of W in balance, and a free sweep is several times quicker to forget.
#ifndef PERMEA_CORE_SAMPLER_PIVOT_CHAIN_H_
#define PERMEA_CORE_SAMPLER_PIVOT_CHAIN_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/model/stop_flag.h"
#include "core/sampler/guide/random_stream.h"
#include "core/sampler/guide/ticks.h"
#include "core/sampler/pivot/gyration.h"
#include "core/sampler/pivot/walk_tree.h"

namespace permea {

inline constexpr int kAttemptsInASweep = 8;

struct ChainWeights {
  std::vector<int32_t> importance;  // ln W in ticks, by bin; the last bin stands for any larger m
  int32_t centre = 0;               // for round trips, as in tally.h
};

// A chain between two runs.
struct ChainState {
  std::string walk;      // see packed_walk.h; it is empty before the first run
  int32_t farthest = 0;  // the bin that its present round trip has reached
};

// What a run has seen, by bin. A sample counts as 1.
struct Visits {
  std::vector<double> sums;  // with the channels of a Tally
  std::vector<double> round_trips;
};

// Holds the scratch space for chains of any length. It is for one thread at a time.
class ChainRunner {
 public:
  explicit ChainRunner(const Model& model);
  ChainRunner(const ChainRunner&) = delete;

  // If it is stopped, neither the result nor the state is of any use.
  Visits Run(int length, const ChainWeights& weights, uint64_t sweeps, RandomStream& random,
             const StopFlag& stop, ChainState& state);

 private:
  struct Move {
    int step;
    int turn;
  };

  int DrawStep(RandomBits& bits) const;
  Move DrawMove(int step, RandomBits& bits) const;
  void Make(const Move& move);
  void SweepFreely(RandomStream& random);
  void SweepWithWeights(const std::vector<int32_t>& importance, RandomStream& random);
  // These two take the first `kept` contacts, and those of a tail. The *front* is the step that
  // leaves the last vertex in the interface.
  int FrontOf(size_t kept, absl::Span<const int32_t> tail) const;
  void SetContacts(size_t kept, absl::Span<const int32_t> tail);
  // Returns 2^(ticks / 256), within bounds that no draw can tell from 0 and infinity.
  double Ratio(int32_t ticks) const;

  const Model model_;
  const TickRatios ratios_;
  WalkTree tree_;
  std::optional<Gyration> gyration_;
  std::vector<int32_t> contacts_;  // the steps that end in the interface, ascending
};

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_PIVOT_CHAIN_H_
