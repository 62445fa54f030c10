// What the driver of a job needs of a way to sample. A job first prepares, in stages whose tasks
// can run in parallel:
//
//     for (; method.task_count() > 0; method.FinishStage()) {
//       for (int task = 0; task < method.task_count(); ++task) method.RunTask(task, stop);
//     }
//
// Then it adds units to its tallies. They have the same bits at any thread count, and after any
// restart, if units are added in the order of their indices.
#ifndef PERMEA_CORE_SAMPLER_GUIDE_METHOD_H_
#define PERMEA_CORE_SAMPLER_GUIDE_METHOD_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/histogram/tally.h"
#include "core/model/stop_flag.h"

namespace permea {

// Tours that run together, in a few seconds at most. Unit i belongs to batch i mod the batches.
struct Unit {
  uint64_t index = 0;
  uint64_t tours = 0;
};

// Units start small, so that all batches fill early, and double with each round of the batches.
struct UnitSizes {
  int batches;
  double first_tours;
  double most_tours;

  // Returns the unit that follows `units_before` units with `tours_before` tours in all. It has no
  // tours once the limit is reached.
  Unit Next(uint64_t units_before, uint64_t tours_before, std::optional<uint64_t> tour_limit) const;
};

// Holds the scratch space and the samples of one unit. It can be reused, by one thread at a time.
class UnitRunner {
 public:
  virtual ~UnitRunner() = default;

  // Returns false if it was stopped; the unit must then not be added.
  virtual bool Run(const Unit& unit, const StopFlag& stop) = 0;
  // Adds the last unit to its batch, once. `tallies` began as the method's EmptyTallies().
  virtual void AddTo(std::vector<Tally>& tallies) = 0;
  // Returns the steps that the last unit took, or the pivots that it tried.
  virtual uint64_t steps() const = 0;
};

class Method {
 public:
  virtual ~Method() = default;

  // Returns the number of tasks in the present stage, or 0 once it is prepared.
  virtual int task_count() const = 0;
  // Different tasks may run at once. After one was stopped, the method is good only for Save().
  virtual void RunTask(int task, const StopFlag& stop) = 0;
  virtual void FinishStage() = 0;
  // These two may be called while tasks or units run, but not during FinishStage() or AddTo().
  virtual double fraction_done() const = 0;
  virtual std::string Save() const = 0;

  // Returns whether a unit goes on from the last one of its batch. It must then not begin before
  // that one has been added, and adding it changes what Save() returns.
  virtual bool has_chains() const = 0;

  // The rest requires that it is prepared.

  // Returns what jobs with other random numbers can start from.
  virtual std::string SaveGuide() const { return Save(); }
  // Returns what the user should know of the guide, or an empty text.
  virtual std::string Advice() const { return ""; }
  virtual UnitSizes unit_sizes() const = 0;
  // Returns one tally for each kept length, ascending.
  virtual std::vector<Tally> EmptyTallies() const = 0;
  // Any thread may call it. The method must outlive the runner.
  virtual std::unique_ptr<UnitRunner> NewRunner() = 0;
};

// Returns a tally without samples. `importance` has, for each bin, minus the logarithm of the
// weight of a sample there, in ticks.
Tally EmptyTally(const Model& model, int length, int batches,
                 const std::vector<int32_t>& importance);

// Adds a unit's sums, in which a sample counts as 1, to its batch.
void AddSamples(const Unit& unit, const double* sums, int channels,
                const std::vector<int32_t>& importance, Tally& tally);

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_GUIDE_METHOD_H_
