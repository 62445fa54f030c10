#include "core/sampler/methods.h"

#include <utility>

#include "core/base/status_macros.h"
#include "core/sampler/learning/learner.h"
#include "core/sampler/pivot/pivot_method.h"
#include "core/sampler/sampler.h"

namespace permea {
namespace {

class FlatPerm final : public Method {
 public:
  explicit FlatPerm(std::unique_ptr<Learner> learner) : learner_(std::move(learner)) {}

  int task_count() const override { return learner_->task_count(); }
  void RunTask(int task, const StopFlag& stop) override { learner_->RunTask(task, stop); }
  void FinishStage() override { learner_->FinishStage(); }
  double fraction_done() const override { return learner_->fraction_done(); }
  std::string Save() const override { return learner_->Save(); }
  bool has_chains() const override { return false; }

  UnitSizes unit_sizes() const override { return UnitSizesOf(*learner_->guide()); }
  std::vector<Tally> EmptyTallies() const override {
    return permea::EmptyTallies(*learner_->guide());
  }
  std::unique_ptr<UnitRunner> NewRunner() override {
    return std::make_unique<Sampler>(learner_->guide());
  }

 private:
  const std::unique_ptr<Learner> learner_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Method>> CreateMethod(const Plan& plan, absl::string_view saved) {
  if (plan.model.pivoted()) return CreatePivotMethod(plan, saved);
  PERMEA_ASSIGN_OR_RETURN(std::unique_ptr<Learner> learner, Learner::Create(plan, saved));
  return std::make_unique<FlatPerm>(std::move(learner));
}

void PrepareOnThisThread(Method& method) {
  const StopFlag never = false;
  for (; method.task_count() > 0; method.FinishStage()) {
    for (int task = 0; task < method.task_count(); ++task) method.RunTask(task, never);
  }
}

}  // namespace permea
