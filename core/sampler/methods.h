// Chooses the Method of a plan.
#ifndef PERMEA_CORE_SAMPLER_METHODS_H_
#define PERMEA_CORE_SAMPLER_METHODS_H_

#include <memory>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "core/sampler/guide/method.h"
#include "core/sampler/guide/plan.h"

namespace permea {

// Starts afresh, or from what a method of the same plan has saved, or from a guide. It is quick,
// since tasks do the work. Fails with kDataLoss.
absl::StatusOr<std::unique_ptr<Method>> CreateMethod(const Plan& plan,
                                                     absl::string_view saved = {});

// Runs all stages on the calling thread.
void PrepareOnThisThread(Method& method);

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_METHODS_H_
