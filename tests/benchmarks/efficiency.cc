#include "tests/benchmarks/efficiency.h"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <map>
#include <thread>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_format.h"
#include "core/histogram/pool.h"
#include "core/thermo/survey.h"
#include "tests/benchmarks/bare_job.h"
#include "tests/benchmarks/textbook.h"

namespace permea {
namespace {

constexpr double kWarmUpShare = 0.2;
constexpr WeightRange kUsualRange = {0.5, 4};

struct Box {
  std::optional<WeightRange> range;  // of every binned weight; none for the default focus
  int target;
};

struct Workload {
  ModelDescription model;
  int length;
  std::vector<Box> boxes;
};

std::vector<Workload> Workloads() {
  std::vector<Workload> workloads;
  for (const char* name : {"pulled-localised", "pulled-bisolvent", "localised-bisolvent"}) {
    workloads.push_back({{name}, 128, {{kUsualRange, 200}, {std::nullopt, 50}}});
  }
  workloads.push_back(
      {{.name = "localised-bisolvent", .fixed = {{"w", 6}}}, 1024, {{{{3.3, 3.6}}, 30}}});
  for (const auto& [d, k] : {std::pair(3, 2), {4, 1}}) {
    workloads.push_back({{"localisation", d, k}, 1024, {{{{0.8, 2}}, 10}}});
  }
  return workloads;
}

Focus FocusOn(const Model& model, const std::optional<WeightRange>& range) {
  std::map<std::string, WeightRange> given;
  for (Quantity q : model.WithRole(Role::kBinned)) {
    if (range.has_value()) given[std::string(WeightName(q))] = *range;
  }
  return MakeFocus(model, given).value();
}

std::string CompareIn(const Box& box, const Model& model, const Measurement& textbook,
                      const EfficiencyOptions& options) {
  const Focus focus = FocusOn(model, box.range);
  const int length = textbook.tally.length;
  BareJob job(model,
              {.length = length, .focus = focus, .seed = options.seed, .seconds = options.seconds});
  job.MeasureFinely();
  while (job.cpu_seconds() < options.seconds) job.Advance();
  const Measurement ours = job.measurement();

  const std::vector<Weights> grid = GridOver(model, focus);
  double our_merit = 1;
  double ratio = 1;
  double worst = INFINITY;
  double disagreement = 0;
  for (const Weights& point : grid) {
    const Estimate a = LogZ(model, ours.tally, point);
    const Estimate b = LogZ(model, textbook.tally, point);
    const double merit = a.error * a.error * ours.cpu_seconds;
    const double gain = b.error * b.error * textbook.cpu_seconds / merit;
    our_merit *= std::pow(merit, 1.0 / grid.size());
    ratio *= std::pow(gain, 1.0 / grid.size());
    worst = std::min(worst, gain);
    disagreement =
        std::max(disagreement, std::abs(a.value - b.value) / std::hypot(a.error, b.error));
  }
  const std::string weights =
      box.range ? absl::StrFormat("%g to %g", box.range->low, box.range->high) : "default focus";
  return absl::StrFormat(
      "| %s | %d | %s | %.2g | %.2g | **%.0fx** | %.0fx | %dx | %.0f, %.0f | %.1f | %.1f |\n",
      model.Title(), length, weights, our_merit * ratio, our_merit, ratio, worst, box.target,
      textbook.nanoseconds_per_step(), ours.nanoseconds_per_step(), ours.learning_seconds,
      disagreement);
}

Measurement Baseline(const Model& model, int length, const EfficiencyOptions& options) {
  return RunTextbook(model, length, kWarmUpShare * options.seconds, options.seconds, options.seed);
}

std::string Compare(const Workload& workload, const EfficiencyOptions& options) {
  const Model model = Model::Create(workload.model).value();
  if (!absl::StrContains(model.Title(), options.only)) return "";
  const Measurement textbook = Baseline(model, workload.length, options);
  std::string rows;
  for (const Box& box : workload.boxes) rows += CompareIn(box, model, textbook, options);
  return rows;
}

}  // namespace

void CompareEfficiency(const EfficiencyOptions& options) {
  const std::vector<Workload> workloads = Workloads();
  std::vector<std::string> rows(workloads.size());
  std::atomic<size_t> next = 0;
  std::vector<std::jthread> threads;
  threads.reserve(options.threads);
  for (int i = 0; i < options.threads; ++i) {
    threads.emplace_back([&] {
      for (size_t k = next++; k < workloads.size(); k = next++) {
        rows[k] = Compare(workloads[k], options);
      }
    });
  }
  threads.clear();
  absl::PrintF(
      "| model | n | weights | textbook | Permea | gain | at the worst point | target | ns a step "
      "| learning, s | largest deviation |\n"
      "|---|---|---|---|---|---|---|---|---|---|---|\n");
  for (const std::string& row : rows) absl::PrintF("%s", row);
}

void RaceFullModel(const EfficiencyOptions& options) {
  constexpr int kLength = 128;
  const Model plane = Model::Create({"pulled-localised"}).value();
  const Measurement textbook = Baseline(plane, kLength, options);
  std::vector<double> errors;
  for (const Weights& point : GridOver(plane, FocusOn(plane, kUsualRange))) {
    errors.push_back(LogZ(plane, textbook.tally, point).error);
  }
  std::sort(errors.begin(), errors.end());
  const double textbook_seconds =
      textbook.cpu_seconds * std::pow(errors[errors.size() / 2] / 0.02, 2);

  const Model full = Model::Create({"full"}).value();
  const Focus focus = FocusOn(full, kUsualRange);
  BareJob job(
      full, {.length = kLength, .focus = focus, .seed = options.seed, .seconds = textbook_seconds});
  Survey survey;
  while (!survey.reliable || survey.median_error > 0.01) {
    for (size_t i = 0; i < job.longest().batches.size(); ++i) job.Advance();
    Pool pool(full, kLength);
    pool.Add(job.longest()).IgnoreError();
    survey = SurveyFocus(Reweighter(pool.Unfold(full.height_rule())), focus);
  }
  absl::PrintF(
      "| n = 128, weights 0.5 to 4 | median error of ln Z | CPU seconds |\n|---|---|---|\n"
      "| textbook, pulled-localised | 0.02 | %.0f |\n| Permea, full | %.2g | %.0f |\n",
      textbook_seconds, survey.median_error, job.cpu_seconds());
}

}  // namespace permea
