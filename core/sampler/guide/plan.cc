#include "core/sampler/guide/plan.h"

#include "absl/strings/str_cat.h"

namespace permea {

std::string RandomStreamName(const Plan& plan) {
  std::string name = absl::StrCat(plan.model.Key(), ";n=", plan.length);
  for (Slot q : plan.model.WithRole(Role::kBinned)) {
    absl::StrAppend(&name, ";", plan.model.quantity(q).weight, "=", FormatWeight(plan.focus[q].low),
                    ":", FormatWeight(plan.focus[q].high));
  }
  absl::StrAppend(&name, ";seed=", plan.seed, ";stream=", plan.stream);
  return name;
}

}  // namespace permea
