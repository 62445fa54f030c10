#include "core/sampler/pivot/pivot_method.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/strings/str_format.h"
#include "core/base/mutex.h"
#include "core/base/status_macros.h"
#include "core/sampler/pivot/saved_rungs.h"

namespace permea {
namespace {

constexpr double kToursOfFirstUnits = 16;
constexpr double kToursOfSmallUnit = 1024;
// A unit builds its trees anew, which should be a small part of its cost.
constexpr double kToursPerStep = 1.0 / 128;

class PivotMethod final : public Method {
 public:
  PivotMethod(Plan plan, std::vector<Rung> rungs)
      : plan_(std::move(plan)), rungs_(std::move(rungs)) {}

  int task_count() const override {
    return std::ranges::all_of(rungs_, IsReady) ? 0 : plan_.batches;
  }

  void RunTask(int task, const StopFlag& stop) override {
    ChainRunner runner(plan_.model);
    for (Rung& rung : rungs_) {
      Rung::Chain& chain = rung.chains[task];
      if (IsReady(rung) || chain.has_run) continue;
      RandomStream random(plan_, rung.round, uint64_t{1} * rung.length << 32 | task);
      ChainState state = chain.state;
      const Visits visits = runner.Run(rung.length, rung.weights,
                                       static_cast<uint64_t>(rung.sweeps), random, stop, state);
      if (stop) return;
      const MutexLock lock(mutex_);
      chain = {std::move(state), true};
      rung.Add(visits);
    }
  }

  void FinishStage() override {
    for (Rung& rung : rungs_) {
      if (!IsReady(rung)) rung.FinishRound();
    }
  }

  // Growing the longest walks, learning their weights and warming them up count alike.
  double fraction_done() const override {
    const MutexLock lock(mutex_);
    const Rung& top = rungs_.back();
    const auto grown = [](const Rung::Chain& chain) { return !chain.state.walk.empty(); };
    return (1.0 * std::ranges::count_if(top.chains, grown) / plan_.batches + int{top.stage}) / 3;
  }

  std::string Save() const override {
    const MutexLock lock(mutex_);
    return SaveRungs(rungs_);
  }

  bool has_chains() const override { return true; }

  std::string SaveGuide() const override {
    std::vector<Rung> guide = rungs_;
    for (Rung& rung : guide) rung.BecomeGuide();
    return SaveRungs(guide);
  }

  std::string Advice() const override {
    const auto falls_short = [](const Rung& rung) { return !rung.ReachesGoal(); };
    const auto rung = std::find_if(rungs_.rbegin(), rungs_.rend(), falls_short);
    if (rung == rungs_.rend()) return "";
    return absl::StrFormat(
        "at length %d the chains have learned only the weights from w = %.4g to %.4g, so answers "
        "far beyond them will not be reliable; for those, start a job with a larger budget, or use "
        "flatPERM",
        rung->length, std::exp(rung->reach.low), std::exp(rung->reach.high));
  }

  UnitSizes unit_sizes() const override {
    const double most = std::max(kToursOfSmallUnit, kToursPerStep * plan_.length);
    return {plan_.batches, kToursOfFirstUnits * most / kToursOfSmallUnit, most};
  }

  std::vector<Tally> EmptyTallies() const override {
    std::vector<Tally> tallies;
    tallies.reserve(rungs_.size());
    for (const Rung& rung : rungs_) {
      tallies.push_back(
          EmptyTally(plan_.model, rung.length, plan_.batches, rung.weights.importance));
    }
    return tallies;
  }

  std::unique_ptr<UnitRunner> NewRunner() override {
    return std::make_unique<Runner>(plan_, rungs_);
  }

 private:
  // It works on copies of its chains, so that a unit that is stopped leaves no trace.
  class Runner final : public UnitRunner {
   public:
    Runner(const Plan& plan, std::vector<Rung>& rungs)
        : plan_(plan),
          rungs_(rungs),
          runner_(plan.model),
          states_(rungs.size()),
          visits_(rungs.size()) {}

    bool Run(const Unit& unit, const StopFlag& stop) override {
      unit_ = unit;
      steps_ = 0;
      RandomStream random(plan_, RandomStream::kProduction, unit.index);
      for (size_t i = 0; i < rungs_.size() && !stop; ++i) {
        const Rung& rung = rungs_[i];
        const auto sweeps = static_cast<uint64_t>(std::ceil(unit.tours * SweepsInATour(plan_, i)));
        states_[i] = rung.chains[batch()].state;
        visits_[i] = runner_.Run(rung.length, rung.weights, sweeps, random, stop, states_[i]);
        steps_ += sweeps * kAttemptsInASweep;
      }
      return !stop;
    }

    void AddTo(std::vector<Tally>& tallies) override {
      for (size_t i = 0; i < rungs_.size(); ++i) {
        rungs_[i].chains[batch()].state = std::move(states_[i]);
        const Visits& visits = visits_[i];
        AddSamples(unit_, visits.sums.data(), ChannelCount(plan_.model),
                   rungs_[i].weights.importance, tallies[i]);
        double* round_trips = &tallies[i].batches[batch()].sums[visits.sums.size()];
        for (double trips : visits.round_trips) *round_trips++ += trips;
      }
    }

    uint64_t steps() const override { return steps_; }

   private:
    size_t batch() const { return unit_.index % plan_.batches; }

    const Plan& plan_;
    std::vector<Rung>& rungs_;
    ChainRunner runner_;
    Unit unit_;
    uint64_t steps_ = 0;
    std::vector<ChainState> states_;
    std::vector<Visits> visits_;
  };

  static bool IsReady(const Rung& rung) { return rung.stage == Rung::kReady; }

  const Plan plan_;
  // A task changes its own chains, and the sums of the round, under this lock. It reads without.
  mutable Mutex mutex_;
  std::vector<Rung> rungs_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Method>> CreatePivotMethod(const Plan& plan,
                                                          absl::string_view saved) {
  PERMEA_ASSIGN_OR_RETURN(std::vector<Rung> rungs, RestoreRungs(plan, saved));
  return std::make_unique<PivotMethod>(plan, std::move(rungs));
}

}  // namespace permea
