#include "core/sampler/kernel/swarm.h"

#include "core/sampler/guide/anticipation.h"

namespace permea {

Swarm::Swarm(int lattice_dimension, int capacity) : columns(capacity) {
  dimension = lattice_dimension;
  for (int32_t** column : {&below, &interface, &distance, &history, &weight, &thinning}) {
    *column = columns.Add();
  }
  for (int32_t*& column : child_bin) column = columns.Add();
  for (int32_t*& column : child_surplus) column = columns.Add();
  for (int axis = 0; axis < dimension; ++axis) end[axis] = columns.Add();
  for (int word = 0; 4 * word < 2 * dimension; ++word) child_gains[word] = columns.Add();
}

void Swarm::Reset(int32_t root_weight) {
  size = 1;
  length = 0;
  for (int axis = 0; axis < dimension; ++axis) end[axis][0] = 0;
  below[0] = interface[0] = distance[0] = thinning[0] = 0;
  history[0] = EmptyHistory(dimension);
  weight[0] = root_weight;
  Pad();
}

void Swarm::Pad() {
  for (int row = size; row % kMostLanes != 0; ++row) columns.CopyRow(0, row);
}

}  // namespace permea
