// What steers the kernel. It is built one length at a time, and is then frozen and shared.
#ifndef PERMEA_CORE_SAMPLER_GUIDE_GUIDE_H_
#define PERMEA_CORE_SAMPLER_GUIDE_GUIDE_H_

#include <cstdint>
#include <vector>

#include "core/sampler/guide/plan.h"
#include "core/sampler/guide/promises.h"
#include "core/sampler/guide/surroundings.h"

namespace permea {

// Importances are scaled so that a tour has about this many walks of each length.
inline constexpr int kWalksPerTour = 32;

class Guide {
 public:
  // Makes a guide for walks up to the last of `tallied_lengths`, which ascend.
  Guide(Plan plan, std::vector<int> tallied_lengths, Promises promises);

  // Gives each bin of a length its importance, in ticks: the reciprocal of its target weight.
  // Different lengths may be set at once.
  void SetImportance(int length, std::vector<int32_t> importance);

  const Plan& plan() const { return plan_; }
  int longest() const { return tallied_lengths_.back(); }
  const std::vector<int>& tallied_lengths() const { return tallied_lengths_; }
  bool tallied(int length) const { return tallied_[length] != 0; }
  const std::vector<int32_t>& importance(int length) const { return importance_[length]; }
  // It is null where the promises of patterns take its place.
  const int8_t* anticipation() const { return anticipation_; }
  const Promises& promises() const { return promises_; }
  const Surroundings& surroundings() const { return surroundings_; }

  // Returns the weights that walks carry as they grow, in ticks: close to the model's fixed
  // weights. Whoever tallies them must correct for the difference.
  const PerSlot<int32_t>& carried_weights() const { return carried_weights_; }

  // For each slot, increments() packs what each of KindsOfStep() adds to its count at this vertex,
  // in kIncrementBits bits each and with the first kind lowest. It is 0 for the height, for the
  // contacts, and for a quantity that is omitted.
  static constexpr int kIncrementBits = 4;
  const PerSlot<int32_t>& increments(int vertex) const {
    return increments_[plan_.model.sequence().IsPolar(vertex)];
  }

 private:
  Plan plan_;
  std::vector<int> tallied_lengths_;
  std::vector<uint8_t> tallied_;                  // by length
  std::vector<std::vector<int32_t>> importance_;  // by length
  const int8_t* anticipation_;
  Promises promises_;
  PerSlot<int32_t> carried_weights_;
  std::array<PerSlot<int32_t>, 2> increments_;  // for H and for P
  Surroundings surroundings_;
};

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_GUIDE_GUIDE_H_
