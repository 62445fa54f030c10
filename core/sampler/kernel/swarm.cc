#include "core/sampler/kernel/swarm.h"

#include "core/sampler/guide/anticipation.h"

namespace permea {

Swarm::Swarm(const Model& model, int capacity) : columns(capacity) {
  lattice = &model.lattice();
  turns_matter = model.DependsOnTurns();
  for (int32_t** column : {&distance, &history, &weight, &thinning}) *column = columns.Add();
  for (Slot q : kSlots) counts[q] = model.quantity(q).is_height() ? distance : columns.Add();
  for (int rise = 0; rise < 3; ++rise) {
    child_bin[rise] = columns.Add();
    child_surplus[rise] = columns.Add();
    if (!turns_matter) continue;
    turning_child_bin[rise] = columns.Add();
    turning_child_surplus[rise] = columns.Add();
  }
  for (int axis = 0; axis < lattice->dimension; ++axis) end[axis] = columns.Add();
  for (int word = 0; 4 * word < lattice->directions(); ++word) child_gains[word] = columns.Add();
}

void Swarm::Reset(int32_t root_weight) {
  size = 1;
  length = 0;
  for (int axis = 0; axis < lattice->dimension; ++axis) end[axis][0] = 0;
  for (Slot q : kSlots) counts[q][0] = 0;
  distance[0] = thinning[0] = 0;
  history[0] = EmptyHistory(*lattice);
  weight[0] = root_weight;
  Pad();
}

void Swarm::Pad() {
  for (int row = size; row % kMostLanes != 0; ++row) columns.CopyRow(0, row);
}

}  // namespace permea
