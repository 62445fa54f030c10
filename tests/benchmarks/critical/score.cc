#include "tests/benchmarks/critical/score.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "absl/strings/match.h"

namespace permea {

void Misses::Add(const Finding& finding, double truth) {
  ++tries;
  if (!finding.estimate.has_value()) return;
  misses.push_back(std::abs(finding.estimate->value - truth));
  errors_off.push_back(misses.back() / finding.estimate->total_error());
}

int Misses::Beyond(double errors) const {
  return std::ranges::count_if(errors_off, [errors](double off) { return off > errors; });
}

double Misses::MeanMiss() const {
  return std::accumulate(misses.begin(), misses.end(), 0.0) / misses.size();
}

void Score::Add(const BankLine& line, const Slice& slice) {
  const CriticalAnalysis analysis =
      AnalyseCritical(slice, {.range = line.range, .collapse = CollapseOptions()}, StopFlag(false))
          .value();
  const Finding& star = analysis.findings[analysis.preferred];
  starred.Add(star, line.critical_weight);
  if (line.first_order) starred_first_order.Add(star, line.critical_weight);
  if (line.near_a_meeting) starred_near_a_meeting.Add(star, line.critical_weight);
  if (line.noise > 0) starred_with_noise.Add(star, line.critical_weight);

  const std::string jump = std::string("jump_") + slice.model.quantity(line.path.slot).name;
  for (const Finding& finding : analysis.findings) {
    if (finding.quantity == jump && line.first_order) jumps.Add(finding, line.jump);
    if (finding.method == "crossings" && absl::StartsWith(finding.quantity, "phi") &&
        !line.first_order)
      exponents.Add(finding, 0.5);
    if (finding.method != "collapse") continue;
    if (finding.quantity == star.quantity) collapsed_weights.Add(finding, line.critical_weight);
    if (finding.quantity == "phi") collapsed_exponents.Add(finding, line.first_order ? 1 : 0.5);
  }

  const Order& order = analysis.order;
  Verdicts& counts = verdicts[line.first_order ? 1 : 0];
  if (order.verdict == Order::Verdict::kUndecided) {
    ++counts.undecided;
  } else if ((order.verdict == Order::Verdict::kFirst) == line.first_order) {
    ++(order.clear ? counts.clearly_right : counts.likely_right);
  } else {
    ++(order.clear ? counts.clearly_wrong : counts.likely_wrong);
  }
}

}  // namespace permea
