#include "tests/benchmarks/sampler/efficiency.h"

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "core/base/check.h"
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

// A box of weights makes one row. Its targets are gains, and 0 where it has none.
struct Box {
  std::optional<WeightRange> range;  // of every binned weight; none for the default focus
  int mean_target = 0;
  int worst_target = 0;
};

struct Workload {
  ModelDescription model;
  int length;
  std::vector<Box> boxes;
};

std::vector<Workload> Workloads() {
  constexpr WeightRange kAroundLocalisation = {0.8, 2};
  const Box default_focus;
  return {
      {{"pulled-localised"}, 128, {{kUsualRange, 550, 50}, default_focus}},
      {{"pulled-bisolvent"}, 128, {{kUsualRange}, default_focus}},
      {{"localised-bisolvent"}, 128, {{kUsualRange, 1200, 60}, default_focus}},
      {{.name = "localised-bisolvent", .fixed = {{"w", 6}}}, 1024, {{WeightRange{3.3, 3.6}}}},
      {{"localisation", 3, 2}, 1024, {{kAroundLocalisation, 30, 10}}},
      {{"localisation", 3, 1}, 1024, {{kAroundLocalisation}}},
      {{"localisation", 4, 1}, 1024, {{kAroundLocalisation}}},
      {{"localisation", 4, 2}, 1024, {{kAroundLocalisation}}},
      {{"polymer vary=u"}, 256, {{WeightRange{1, 2.5}, 10, 2}}},
      {{"polymer vary=u lattice=cubic"}, 256, {{WeightRange{1, 1.6}, 10, 2}}},
      {{"polymer vary=u walks=trails"}, 256, {{WeightRange{1, 4}, 10}}},
      {{"polymer vary=u lattice=triangular"}, 256, {{WeightRange{1, 1.7}, 10}}},
      {{"polymer vary=w,u wall"}, 128, {{WeightRange{1, 2.5}, 50}}},
  };
}

std::string RangeText(const Box& box) {
  return box.range ? absl::StrFormat("%g to %g", box.range->low, box.range->high) : "default focus";
}

std::string TargetText(const Box& box) {
  if (box.mean_target == 0) return "";
  if (box.worst_target == 0) return absl::StrFormat("%dx", box.mean_target);
  return absl::StrFormat("%dx; %dx", box.mean_target, box.worst_target);
}

// Names a point by the model's binned weights, as in "w = 1, u = 2.5".
std::string PointText(const Model& model, const Weights& point) {
  return absl::StrJoin(model.WithRole(Role::kBinned), ", ", [&](std::string* text, Slot q) {
    absl::StrAppendFormat(text, "%s = %.3g", model.quantity(q).weight, point[q]);
  });
}

// Takes the logarithms of two figures of merit.
std::string GainText(const Estimate& textbook, const Estimate& ours) {
  const double gain = std::exp(textbook.value - ours.value);
  return absl::StrFormat("%.*fx ± %.0f%%", gain < 10 ? 1 : 0, gain,
                         100 * std::hypot(textbook.error, ours.error));
}

// These are the lines that a workload adds to the table of boxes, and to that of points.
struct Comparison {
  std::string boxes;
  std::string points;
};

Measurement Baseline(const Model& model, int length, const BenchmarkOptions& options, int run) {
  return RunTextbook(model, length, kWarmUpShare * options.seconds, options.seconds,
                     options.seed << 8 | run);
}

// Adds to `baselines` as many runs as this box needs.
void CompareIn(const Box& box, const Model& model, int length, const BenchmarkOptions& options,
               std::vector<Measurement>& baselines, Comparison& comparison) {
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

  const Measurement run = MeasureJob(
      model, {.length = length, .focus = focus, .seed = options.seed, .seconds = options.seconds});
  Merit ours(model, grid);
  ours.Add(run);

  const auto gain_at = [&](size_t point) {
    return GainText(textbook.LogMean(point, 1), ours.LogMean(point, 1));
  };
  size_t worst = 0;
  double disagreement = 0;
  for (size_t point = 0; point < grid.size(); ++point) {
    if (textbook.At(point) / ours.At(point) < textbook.At(worst) / ours.At(worst)) worst = point;
    const Estimate a = ours.LogZ(point);
    const Estimate b = textbook.LogZ(point);
    const double deviation = (a.value - b.value) / std::hypot(a.error, b.error);
    disagreement = std::max(disagreement, std::abs(deviation));
    absl::StrAppendFormat(&comparison.points, "| %s | %s | %.2g | %.2g | %s | %.4f | %.1f |\n",
                          model.Title(), PointText(model, grid[point]), textbook.At(point),
                          ours.At(point), gain_at(point), a.value, deviation);
  }
  absl::StrAppendFormat(
      &comparison.boxes,
      "| %s | %d | %s | %.2g | %.2g | **%s** | %s at %s | %s | %.0f, %.0f | %.1f | %d | %.1f |\n",
      model.Title(), length, RangeText(box), std::exp(textbook.LogMean().value),
      std::exp(ours.LogMean().value), GainText(textbook.LogMean(), ours.LogMean()), gain_at(worst),
      PointText(model, grid[worst]), TargetText(box), baselines[0].nanoseconds_per_step(),
      run.nanoseconds_per_step(), run.learning_seconds, baselines.size(), disagreement);
}

Comparison Compare(const Workload& workload, const BenchmarkOptions& options) {
  const Model model = Model::Create(workload.model).value();
  std::vector<Measurement> baselines;
  Comparison comparison;
  for (const Box& box : workload.boxes) {
    if (!options.Wants(model.Title() + "; " + RangeText(box))) continue;
    CompareIn(box, model, workload.length, options, baselines, comparison);
  }
  return comparison;
}

}  // namespace

void CompareEfficiency(const BenchmarkOptions& options, bool with_points) {
  const std::vector<Comparison> comparisons = MeasureEach(
      Workloads(), options, [&](const Workload& workload) { return Compare(workload, options); });
  PrintHeading({"model", "n", "weights", "textbook", "Permea", "gain", "at the worst point",
                "target; at the worst point", "ns a step", "learning, s", "baseline runs",
                "largest deviation"});
  for (const Comparison& comparison : comparisons) absl::PrintF("%s", comparison.boxes);
  if (!with_points) return;
  absl::PrintF("\n");
  PrintHeading({"model", "point", "textbook", "Permea", "gain", "ln Z", "deviation"});
  for (const Comparison& comparison : comparisons) absl::PrintF("%s", comparison.points);
}

void RaceFullModel(const BenchmarkOptions& options) {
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
    PERMEA_CHECK(pool.Add(job.longest()).ok());
    survey = SurveyFocus(Reweighter(pool.Unfold(full.height_rule())), focus);
  }
  absl::PrintF(
      "| n = 128, weights 0.5 to 4 | median error of ln Z | CPU seconds |\n|---|---|---|\n"
      "| textbook, pulled-localised | 0.02 | %.0f |\n| Permea, full | %.2g | %.0f |\n",
      textbook_seconds, survey.median_error, job.cpu_seconds());
}

}  // namespace permea
