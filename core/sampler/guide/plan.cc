#include "core/sampler/guide/plan.h"

#include "absl/strings/str_cat.h"

namespace permea {

Edition EditionFor(const Model& model, int length) {
  constexpr int kShort = 32;
  const bool of_the_paper = !model.is_polymer() && model.is_like_the_papers();
  return of_the_paper && length <= kShort ? Edition::kFirst : Edition::kSecond;
}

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
