// Counts every walk of a model up to a length, by backtracking. Shares no code with the sampler.
//
// The work is split into tasks of about a tenth of a second, or a second for a polymer, one for
// each way to begin a walk up to symmetry. Counts are integers, so the result is the same in
// whatever order tasks are added.
//
// Run() and task_count() may be called from any threads at any time. Calls to the other methods
// need a lock of the caller's.
#ifndef PERMEA_CORE_EXACT_ENUMERATION_H_
#define PERMEA_CORE_EXACT_ENUMERATION_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "core/exact/backtracking.h"
#include "core/exact/walk_counts.h"
#include "core/histogram/tally.h"
#include "core/model/model.h"
#include "core/model/stop_flag.h"

namespace permea {

// Returns the longest walk that takes no more than about an hour of CPU on a hypercubic lattice.
// The dimension is 2, 3 or 4.
int LongestEnumeration(int dimension);

class Enumeration {
 public:
  struct TaskResult {
    int64_t task = 0;
    WalkCounts counts;
  };

  // Fails with INVALID_ARGUMENT for directed walks, and for a length below 1 or past the limit.
  static absl::StatusOr<Enumeration> Create(const Model& model, int length);

  // Tasks are numbered from 0.
  int64_t task_count() const { return static_cast<int64_t>(prefixes_.size()) + 1; }
  // Returns nothing if it was stopped.
  std::optional<TaskResult> Run(int64_t task, const StopFlag& stop) const;

  // A task that has been added before is ignored.
  void Add(const TaskResult& result);
  bool added(int64_t task) const { return added_[task]; }
  int64_t tasks_added() const { return tasks_added_; }
  bool finished() const { return tasks_added_ == task_count(); }

  // Returns the progress so far, for an enumeration of the same model and
  // length.
  std::string Save() const;
  // Replaces the progress. Fails with DATA_LOSS, and changes nothing, if the bytes are not such
  // progress.
  absl::Status Restore(absl::string_view saved);

  // Both require finished(). Entry i of the tallies has length i + 1.
  const WalkCounts& counts() const { return counts_; }
  std::vector<Tally> Tallies() const;

 private:
  Enumeration(const Model& model, int length);
  // Returns the heading of saved progress, which holds all that decides the meaning of a task's
  // number.
  std::string SavedHeading() const;

  Model model_;
  int length_;
  int prefix_length_;
  std::vector<Prefix> prefixes_;
  std::vector<bool> added_;
  int64_t tasks_added_ = 0;
  WalkCounts counts_;
};

// Runs every task on this thread and returns the finished enumeration.
absl::StatusOr<Enumeration> Enumerate(const Model& model, int length);

}  // namespace permea

#endif  // PERMEA_CORE_EXACT_ENUMERATION_H_
