// The pivot algorithm as a Method. Each batch is an independent chain at each kept length. A task,
// and a unit, advance the chains of one batch.
#ifndef PERMEA_CORE_SAMPLER_PIVOT_PIVOT_METHOD_H_
#define PERMEA_CORE_SAMPLER_PIVOT_PIVOT_METHOD_H_

#include <memory>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "core/sampler/guide/method.h"
#include "core/sampler/guide/plan.h"

namespace permea {

// Works as CreateMethod() does.
absl::StatusOr<std::unique_ptr<Method>> CreatePivotMethod(const Plan& plan,
                                                          absl::string_view saved);

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_PIVOT_PIVOT_METHOD_H_
