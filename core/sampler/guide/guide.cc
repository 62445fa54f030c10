#include "core/sampler/guide/guide.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/sampler/guide/ticks.h"

namespace permea {
namespace {

// Stands in for b = 0: the roulette lets no such step through.
constexpr int32_t kForbidden = -80 * kTicksPerOctave;

PerSlot<int32_t> CarriedWeights(const Model& model) {
  const Weights& fixed = model.fixed_weights();
  return {
      .below = fixed.below == 0 ? kForbidden : ToTicks(std::log(fixed.below)),
      .interface = ToTicks(std::log(fixed.interface)),
      // y < 1 presses down the last vertex only. Carried along, it would pin every vertex.
      .height = ToTicks(std::log(std::max(fixed.height, 1.0))),
  };
}

}  // namespace

Guide::Guide(Plan plan, std::vector<int> tallied_lengths,
             std::shared_ptr<const std::vector<int8_t>> anticipation)
    : plan_(std::move(plan)),
      tallied_lengths_(std::move(tallied_lengths)),
      tallied_(longest() + 1),
      importance_(longest() + 1),
      anticipation_(std::move(anticipation)),
      carried_weights_(CarriedWeights(plan_.model)) {
  for (int length : tallied_lengths_) tallied_[length] = 1;
}

void Guide::SetImportance(int length, std::vector<int32_t> importance) {
  importance_[length] = std::move(importance);
}

}  // namespace permea
