#include "tests/benchmarks/sampler/efficiency.h"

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
#include "tests/benchmarks/sampler/bare_job.h"
#include "tests/benchmarks/sampler/textbook.h"

namespace permea {
namespace {

constexpr double kWarmUpShare = 0.2;
// The baseline's tails are heavy at large n, so it runs with new seeds until its merit is this
// good.
constexpr double kWantedPrecision = 0.2;
constexpr int kMostBaselineRuns = 4;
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
  for (const auto& [d, k] : {std::pair(3, 2), {3, 1}, {4, 1}, {4, 2}}) {
    workloads.push_back({{"localisation", d, k}, 1024, {{{{0.8, 2}}, 10}}});
  }
  return workloads;
}

Focus FocusOn(const Model& model, const std::optional<WeightRange>& range) {
  std::map<std::string, WeightRange> given;
  for (Slot q : model.WithRole(Role::kBinned)) {
    if (range.has_value()) given[std::string(WeightName(q))] = *range;
  }
  return MakeFocus(model, given).value();
}

Measurement Baseline(const Model& model, int length, const EfficiencyOptions& options, int run) {
  return RunTextbook(model, length, kWarmUpShare * options.seconds, options.seconds,
                     options.seed << 8 | run);
}

// Adds to `baselines` as many runs as this box needs.
std::string CompareIn(const Box& box, const Model& model, int length,
                      const EfficiencyOptions& options, std::vector<Measurement>& baselines) {
  const Focus focus = FocusOn(model, box.range);
  const std::vector<Weights> grid = GridOver(model, focus);
  Merit textbook(model, grid);
  for (int run = 0; run < kMostBaselineRuns; ++run) {
    if (run == std::ssize(baselines)) {
      if (run > 0 && textbook.LogMean().error <= kWantedPrecision) break;
      baselines.push_back(Baseline(model, length, options, run));
    }
    textbook.Add(baselines[run]);
  }

  BareJob job(model,
              {.length = length, .focus = focus, .seed = options.seed, .seconds = options.seconds});
  job.MeasureFinely();
  while (job.cpu_seconds() < options.seconds) job.Advance();
  const Measurement run = job.measurement();
  Merit ours(model, grid);
  ours.Add(run);

  const auto gain = [&](size_t first, size_t count) {
    const Estimate a = ours.LogMean(first, count);
    const Estimate b = textbook.LogMean(first, count);
    return absl::StrFormat("%.0fx ± %.0f%%", std::exp(b.value - a.value),
                           100 * std::hypot(a.error, b.error));
  };
  size_t worst = 0;
  double disagreement = 0;
  for (size_t point = 0; point < grid.size(); ++point) {
    if (textbook.At(point) / ours.At(point) < textbook.At(worst) / ours.At(worst)) worst = point;
    const Estimate a = ours.LogZ(point);
    const Estimate b = textbook.LogZ(point);
    disagreement =
        std::max(disagreement, std::abs(a.value - b.value) / std::hypot(a.error, b.error));
  }
  const std::string weights =
      box.range ? absl::StrFormat("%g to %g", box.range->low, box.range->high) : "default focus";
  return absl::StrFormat(
      "| %s | %d | %s | %.2g | %.2g | **%s** | %s at %.2g, %.2g, %.2g | %dx | %.0f, %.0f | %.1f | "
      "%d | %.1f |\n",
      model.Title(), length, weights, std::exp(textbook.LogMean().value),
      std::exp(ours.LogMean().value), gain(0, grid.size()), gain(worst, 1), grid[worst].below,
      grid[worst].interface, grid[worst].height, box.target, baselines[0].nanoseconds_per_step(),
      run.nanoseconds_per_step(), run.learning_seconds, baselines.size(), disagreement);
}

std::string Compare(const Workload& workload, const EfficiencyOptions& options) {
  const Model model = Model::Create(workload.model).value();
  if (!absl::StrContains(model.Title() + ";", options.only)) return "";
  std::vector<Measurement> baselines;
  std::string rows;
  for (const Box& box : workload.boxes) {
    rows += CompareIn(box, model, workload.length, options, baselines);
  }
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
      "| model | n | weights | textbook | Permea | gain | at the worst b, w, y | target | ns a "
      "step "
      "| learning, s | baseline runs | largest deviation |\n"
      "|---|---|---|---|---|---|---|---|---|---|---|---|\n");
  for (const std::string& row : rows) absl::PrintF("%s", row);
}

void RaceFullModel(const EfficiencyOptions& options) {
  constexpr int kLength = 128;
  const Model plane = Model::Create({"pulled-localised"}).value();
  const Measurement textbook = Baseline(plane, kLength, options, 0);
  std::vector<double> errors;
  for (const Weights& point : GridOver(plane, FocusOn(plane, kUsualRange))) {
    errors.push_back(std::sqrt(ScatterAt(plane, textbook.tally, point).variance()));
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
