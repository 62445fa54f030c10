#include "core/sampler/kernel/swarm.h"

#include "core/sampler/guide/anticipation.h"

namespace permea {

Swarm::Swarm(const Plan& plan, int capacity) : columns(capacity), uncopied(capacity) {
  const Model& model = plan.model;
  lattice = &model.lattice();
  in_a_box = !model.has_simplex_bins();
  for (int32_t** column : {&distance, &history, &weight, &thinning}) *column = columns.Add();
  for (Slot q : kSlots) {
    if (q < Slot::kHeight || (q > Slot::kHeight && model.counts(q))) counts[q] = columns.Add();
  }
  counts.height = distance;
  for (int kind = 0; kind < 3; ++kind) {
    if (!in_a_box) child_bin[kind] = columns.Add();
    const bool alike = in_a_box && model.is_in_bulk() && kind > 0;
    child_surplus[kind] = alike ? child_surplus[0] : (in_a_box ? uncopied : columns).Add();
  }
  for (int d = 0; d < lattice->directions(); ++d) child_prospect[d] = uncopied.Add();
  for (int word = 0; model.counts(Slot::kContacts) && 8 * word < lattice->directions(); ++word) {
    child_contacts[word] = columns.Add();
  }
  for (Slot q : {Slot::kContacts, Slot::kTurns}) {
    if (model.counts(q)) one_more[q] = uncopied.Add();
  }
  for (int32_t*& word : surroundings) word = uncopied.Add();
  for (int axis = 0; axis < lattice->dimension; ++axis) {
    end[axis] = columns.Add();
    if (plan.edition != Edition::kFirst) drift[axis] = columns.Add();
  }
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
