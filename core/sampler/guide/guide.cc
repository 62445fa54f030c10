#include "core/sampler/guide/guide.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/base/check.h"
#include "core/model/bin_layout.h"
#include "core/sampler/guide/anticipation.h"
#include "core/sampler/guide/ticks.h"

namespace permea {
namespace {

// Stands in for a weight of 0: the roulette lets no such step through.
constexpr int32_t kForbidden = -80 * kTicksPerOctave;

PerSlot<int32_t> CarriedWeights(const Model& model) {
  PerSlot<int32_t> carried;
  for (Slot q : kSlots) {
    double weight = model.fixed_weights()[q];
    // y < 1 presses down the last vertex only. Carried along, it would pin every vertex.
    // Under the signed rule it pulls downwards instead.
    if (model.quantity(q).is_height() && model.Lowest(q, 1) == 0) weight = std::max(weight, 1.0);
    carried[q] = weight == 0 ? kForbidden : ToTicks(std::log(weight));
  }
  return carried;
}

PerSlot<int32_t> PackedIncrements(const Model& model, bool polar) {
  PerSlot<int32_t> packed;
  const std::array kinds = KindsOfStep(polar);
  for (Slot q : model.Reported()) {
    for (size_t kind = 0; kind < kinds.size(); ++kind) {
      const int increment = model.quantity(q).increment(kinds[kind]);
      PERMEA_CHECK(increment >= 0 && increment < 1 << Guide::kIncrementBits);
      packed[q] |= increment << kind * Guide::kIncrementBits;
    }
  }
  return packed;
}

}  // namespace

Guide::Guide(Plan plan, std::vector<int> tallied_lengths, Promises promises)
    : plan_(std::move(plan)),
      tallied_lengths_(std::move(tallied_lengths)),
      tallied_(longest() + 1),
      importance_(longest() + 1),
      anticipation_(HasPatterns(plan_.model) && !promises.empty()
                        ? nullptr
                        : AnticipationOn(plan_.model.lattice()).data()),
      promises_(std::move(promises)),
      carried_weights_(CarriedWeights(plan_.model)),
      increments_{PackedIncrements(plan_.model, false), PackedIncrements(plan_.model, true)},
      surroundings_(plan_.model) {
  for (int length : tallied_lengths_) tallied_[length] = 1;
}

void Guide::SetImportance(int length, std::vector<int32_t> importance) {
  PERMEA_CHECK(std::ssize(importance) == BinLayout(plan_.model, length).size());
  importance_[length] = std::move(importance);
}

}  // namespace permea
