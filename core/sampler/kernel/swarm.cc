#include "core/sampler/kernel/swarm.h"

#include "core/sampler/guide/anticipation.h"

namespace permea {

Swarm::Swarm(const Model& model, int capacity) : columns(capacity), uncopied(capacity) {
  lattice = &model.lattice();
  by_direction = !model.has_simplex_bins();
  for (int32_t** column : {&distance, &history, &weight, &thinning}) *column = columns.Add();
  for (Slot q : kSlots) {
    if (q < Slot::kHeight || (q > Slot::kHeight && model.counts(q))) counts[q] = columns.Add();
  }
  counts.height = distance;
  for (int kind = 0; kind < (by_direction ? lattice->directions() : 3); ++kind) {
    if (!by_direction) child_bin[kind] = columns.Add();
    child_surplus[kind] = (by_direction ? uncopied : columns).Add();
  }
  surrounding_words = Surroundings(model).words();
  for (int word = 0; word < surrounding_words; ++word) surroundings[word] = columns.Add();
  if (surrounding_words > 0) promise_class = columns.Add();
  for (int axis = 0; axis < lattice->dimension; ++axis) end[axis] = columns.Add();
  for (int word = 0; 4 * word < lattice->directions(); ++word) child_gains[word] = columns.Add();
}

void Swarm::Reset(int32_t root_weight) {
  size = 1;
  length = 0;
  columns.ClearRow(0);
  history[0] = EmptyHistory(*lattice);
  weight[0] = root_weight;
  Pad();
}

void Swarm::Pad() {
  for (int row = size; row % kMostLanes != 0; ++row) columns.CopyRow(0, row);
}

}  // namespace permea
