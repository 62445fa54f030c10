#include "tests/statistics/answers.h"

#include <cstdint>
#include <map>
#include <utility>

#include "core/exact/enumeration.h"
#include "tests/core/oracle/oracle.h"
#include "tests/core/specimens/specimens.h"

namespace permea {

WeightGrid GridOf(const Model& model, const std::vector<double>& values) {
  WeightGrid grid;
  for (Slot q : kSlots) {
    grid[q] = model.role(q) == Role::kBinned ? values : std::vector{model.fixed_weights()[q]};
  }
  if (model.role(Slot::kBelow) == Role::kBinned) grid.below.push_back(0);
  return grid;
}

std::vector<Answer> AnswersOn(const WeightGrid& grid, Histogram histogram) {
  return GridScan(Reweighter(std::move(histogram)), grid).Next(SIZE_MAX, StopFlag(false));
}

std::vector<Answer> EnumeratedAnswersOn(const WeightGrid& grid, const Model& model, int length) {
  return AnswersOn(grid, Pooled(model, {Enumerate(model, length)->Tallies().back()}));
}

std::vector<Answer> ExactAnswersOn(const WeightGrid& grid, const Model& model, int length,
                                   HeightRule rule) {
  static std::map<std::pair<int, int>, WalkCounts> counts_by_geometry;
  WalkCounts& counts = counts_by_geometry[{model.dimension(), model.interface_dimension()}];
  if (counts.empty()) counts = Enumerate(model, EnumerableLength(model))->counts();
  std::vector<Answer> answers;
  for (double b : grid.below) {
    for (double w : grid.interface) {
      for (double y : grid.height) {
        answers.push_back({{b, w, y}, SumDirectly(model, counts, length, {b, w, y}, rule)});
      }
    }
  }
  return answers;
}

int EnumerableLength(const Model& model) {
  return std::map<int, int>{{2, 18}, {3, 11}, {4, 9}}.at(model.dimension());
}

}  // namespace permea
