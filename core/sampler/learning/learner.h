// Learns a job's guide, as a sequence of stages whose tasks can run in parallel:
//
//     while (learner->task_count() > 0) {
//       for (int task = 0; task < learner->task_count(); ++task) learner->RunTask(task, stop);
//       learner->FinishStage();
//     }
//
// The guide depends on the plan alone: not on the order of tasks, their threads, or restarts.
#ifndef PERMEA_CORE_SAMPLER_LEARNING_LEARNER_H_
#define PERMEA_CORE_SAMPLER_LEARNING_LEARNER_H_

#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "core/model/stop_flag.h"
#include "core/sampler/guide/plan.h"

namespace permea {

class Guide;

class Learner {
 public:
  // Starts afresh, or from what Save() returned under the same plan. It is quick, since tasks do
  // the work. A restored learner has a few tasks left even if it had finished. Fails with
  // kDataLoss.
  static absl::StatusOr<std::unique_ptr<Learner>> Create(const Plan& plan,
                                                         absl::string_view saved = {});
  ~Learner();

  // Returns the number of tasks in the present stage, or 0 once the guide is frozen.
  int task_count() const;
  // Takes a fraction of a second. Different tasks may run at once. Returns false if it was
  // stopped, after which the learner is good only for Save().
  bool RunTask(int task, const StopFlag& stop);
  // Requires that every task of the stage has returned true.
  void FinishStage();

  // These two may be called while tasks run, but not during FinishStage().
  double fraction_done() const;
  std::string Save() const;

  // Requires task_count() == 0. The guide outlives the learner.
  std::shared_ptr<const Guide> guide() const;

 private:
  struct State;
  explicit Learner(std::unique_ptr<State> state);
  std::unique_ptr<State> state_;
};

// Runs all stages on the calling thread.
std::shared_ptr<const Guide> LearnOnThisThread(const Plan& plan);

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_LEARNING_LEARNER_H_
