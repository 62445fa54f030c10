#include "tests/fuzz/answering.h"

#include <cmath>

#include "core/histogram/pool.h"
#include "core/thermo/reweighter.h"
#include "tests/fuzz/target.h"

namespace permea::fuzz {

Model SmallModel(size_t index) {
  const ModelDescription descriptions[kSmallModels] = {
      {.name = "localisation"},
      {.name = "pulled-localised"},
      {.name = "localised-bisolvent", .fixed = {{"b", 2}}}};
  return *Model::Create(descriptions[index]);
}

bool AnswerFrom(const Model& model, const Tally& tally) {
  Pool pool(model, tally.length);
  if (!Accepted(pool.Add(tally))) return false;
  if (pool.empty()) return true;
  Histogram histogram = pool.Unfold(model.height_rule());
  for (size_t bin = 0; bin < histogram.bins.size(); ++bin) {
    const Estimate count = histogram.LogCount(bin);
    Require(std::isfinite(count.value) && std::isfinite(count.error), "counts are finite");
  }
  const Reweighter reweighter(std::move(histogram));
  WeightGrid grid;
  for (Slot q : model.WithRole(Role::kBinned)) grid[q] = {kSmallestWeight, kLargestWeight};
  std::vector<Answer> answers = GridScan(reweighter, grid).Next(8, kNever);
  answers.push_back(reweighter.At(model.fixed_weights()));
  for (const Answer& answer : answers) {
    for (Field field : ReportedFields(model)) {
      Require(std::isfinite(answer.value[field]) && std::isfinite(answer.error[field]),
              "answers are finite");
    }
  }
  return true;
}

}  // namespace permea::fuzz
