#include "core/analysis/order.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_format.h"
#include "core/analysis/extrapolation.h"

namespace permea {
namespace {

// The width shrinks as n^-exponent over the last octave.
struct Narrowing {
  int length;
  Resampled exponent;
  double rise;  // since the octave before, beyond noise
};

std::optional<Narrowing> NarrowingOf(const Markers& markers, int longest) {
  for (const Series* series :
       {&markers.peaks, &markers.crossings, &markers.density_crossings, &markers.at_estimate}) {
    if (!Reaches(*series, longest)) continue;
    const int length = series->back().length;
    const std::optional<Resampled> last = WidthExponent(*series, length);
    if (!last.has_value()) continue;
    const Resampled rise = *last - WidthExponent(*series, length / 2.0).value_or(*last);
    return Narrowing{length, *last, std::copysign(rise.beyond_noise(), rise.value())};
  }
  return std::nullopt;
}

// All three are in the last width. The limits are 0 if the gap keeps in step with the width, and
// negative if it closes sooner. The second is noisier, but allows for a correction to scaling.
struct Gap {
  Resampled size;
  Resampled linear_limit;
  std::optional<Resampled> quadratic_limit;
};

std::optional<Gap> GapOf(const Markers& markers, const Path& path, int longest) {
  Series gaps;
  for (const Measurement& crossing : markers.crossings) {
    const Measurement* other = Near(markers.density_crossings, crossing.length);
    if (other == nullptr || other->length != crossing.length) continue;
    gaps.push_back({crossing.length, crossing.width, Resampled::From([&](int k) {
                      return (other->value[k] - crossing.value[k]) /
                             path.Unit((other->value[k] + crossing.value[k]) / 2);
                    })});
  }
  if (!markers.crossings_have_gap || !Reaches(gaps, longest)) return std::nullopt;
  const Measurement last = gaps.back();
  const double unit = std::copysign(last.width.value(), last.value.value());
  for (Measurement& gap : gaps)
    gap.value = Resampled::From([&](int k) { return gap.value[k] / unit; });

  const auto keep_top = [&](int ratio) {
    std::erase_if(gaps, [&](const Measurement& gap) { return ratio * gap.length < last.length; });
  };
  keep_top(8);
  std::optional<Resampled> quadratic;
  if (gaps.size() >= kFewestFittedLengths) quadratic = PolynomialLimit(gaps, 2);
  keep_top(4);
  if (gaps.size() < 3 || 3 * gaps.front().length > last.length) return std::nullopt;
  return Gap{gaps.back().value, PolynomialLimit(gaps, 1), quadratic};
}

double Least(const Resampled& x) { return x.value() - 2 * x.error(); }
double Most(const Resampled& x) { return x.value() + 2 * x.error(); }

// The levels of the gap. It tends to 0.97 for directed walks that adsorb, and scaling suggests 0.7
// for self-avoiding ones. So above kOpenGap only its trend counts.
constexpr double kClosedGap = 0.5;
constexpr double kOpenGap = 0.65;
constexpr double kSafeGap = 0.75;
constexpr double kWideGap = 1;
// A linear limit below this shows no growth of the gap, and a quadratic one below that shows that
// it will close.
constexpr double kSteadyLimit = 0.03;
constexpr double kClosingLimit = -0.07;

bool StaysOpen(const Gap& gap) {
  return gap.quadratic_limit && Least(*gap.quadratic_limit) > kClosingLimit;
}

bool MayClose(const Gap& gap) {
  if (gap.size.value() < kOpenGap) return true;
  if (gap.size.value() >= kWideGap || StaysOpen(gap)) return false;
  const std::optional<Resampled>& limit = gap.quadratic_limit;
  return Least(gap.linear_limit) < kSteadyLimit ||
         (limit && limit->value() < kClosingLimit && Most(*limit) < 0);
}

Order VerdictOn(const Narrowing& narrowing, const std::optional<Gap>& gap, bool has_other_weights) {
  using enum Order::Verdict;
  const Resampled& exponent = narrowing.exponent;
  const bool closed = gap && Most(gap->size) < kClosedGap &&
                      (gap->linear_limit.value() < kSteadyLimit || narrowing.rise > 0);
  if (closed && narrowing.rise > -0.01) return {kFirst, true};
  if (Least(exponent) > 0.85 && (exponent.value() > 0.95 || narrowing.rise >= 0)) {
    return {kFirst, Least(exponent) > 0.93};
  }
  if (gap && Most(gap->size) < kOpenGap && Most(gap->linear_limit) < 0) return {kFirst, false};
  if (exponent.value() > 0.8 || Most(exponent) > 1 || (gap && MayClose(*gap)) ||
      (has_other_weights && narrowing.rise > 0.03)) {
    return {kUndecided};
  }
  const bool stays_open =
      !gap || gap->size.value() >= kWideGap || (gap->size.value() > kSafeGap && StaysOpen(*gap));
  return {kContinuous, Most(exponent) < 0.75 && narrowing.rise <= 0 && stays_open};
}

const char* TrendInWords(double rise) {
  if (std::abs(rise) < 0.005) return "";
  return rise > 0 ? ", and ever faster" : ", and ever more slowly";
}

const char* TrendInWords(const Gap& gap) {
  if (Most(gap.linear_limit) < 0) return "are closing in";
  if (Most(gap.size) < kClosedGap) return "stay that close";
  return MayClose(gap) ? "may yet close in" : "stay apart";
}

std::string WithError(const Resampled& x) {
  if (x.error() < 0.005) return absl::StrFormat("%.2f", x.value());
  return absl::StrFormat("(%.2f ± %.2f)", x.value(), x.error());
}

}  // namespace

absl::string_view Order::VerdictName() const {
  if (verdict == Verdict::kUndecided) return "undecided";
  return verdict == Verdict::kFirst ? "first-order" : "continuous";
}

absl::string_view Order::ConfidenceName() const {
  if (verdict == Verdict::kUndecided) return "";
  return clear ? "clear" : "likely";
}

Order JudgeOrder(const Markers& markers, const Path& path, int longest) {
  const std::optional<Narrowing> narrowing = NarrowingOf(markers, longest);
  if (!narrowing.has_value()) {
    return {.evidence = "The longest walks show no peak and no crossing to judge it by."};
  }
  std::optional<Gap> gap = GapOf(markers, path, longest);
  const Series& marked = markers.peaks.empty() ? markers.crossings : markers.peaks;
  const bool has_other_weights =
      !marked.empty() && path.HasOtherWeights(marked.back().value.value());
  if (!has_other_weights) gap.reset();

  Order order = VerdictOn(*narrowing, gap, has_other_weights);
  order.evidence = absl::StrFormat(
      "At n = %d the width shrinks as n^-%s%s; a first-order transition has n^-1.",
      narrowing->length, WithError(narrowing->exponent), TrendInWords(narrowing->rise));
  if (!has_other_weights) return order;

  // Without the gap, nothing excludes a weak first-order transition but crossings that the density
  // does not share. And short walks take two nearby transitions for one, which lies between them.
  const bool crossed = Reaches(markers.crossings, longest) &&
                       3 * markers.crossings.front().length <= markers.crossings.back().length;
  const bool unchecked = markers.crossings_have_gap && !gap &&
                         order.verdict != Order::Verdict::kFirst &&
                         (!crossed || order.verdict == Order::Verdict::kUndecided);
  const bool blunting = narrowing->exponent.value() > 0.66 && narrowing->rise < -0.035;
  if (unchecked || blunting) {
    order.crossover_error = marked.back().width.value() * path.Unit(marked.back().value.value());
    order.clear = false;
  }
  if (unchecked) {
    order.verdict = Order::Verdict::kUndecided;
    order.evidence += " There are too few crossings to exclude a weak one.";
  }
  if (!gap.has_value()) return order;
  order.gap = gap->size.value();
  if (*order.gap >= kWideGap) return order;
  absl::StrAppendFormat(&order.evidence,
                        " The two kinds of crossing lie %s widths apart, and %s; at a "
                        "first-order transition they merge.",
                        WithError(gap->size), TrendInWords(*gap));
  return order;
}

Fitted EitherOrder(const Fitted& continuous, const Fitted& first, const Order& order) {
  // The narrower the gap, the nearer the truth lies to the first-order reading.
  constexpr double kContinuousGap = 0.9;
  const double share =
      order.gap
          ? std::clamp((kContinuousGap - *order.gap) / (kContinuousGap - kClosedGap), 0.0, 1.0)
          : 0.5;
  const double distance = std::abs((first.result - continuous.result).value());
  const double least_error =
      std::min(continuous.finding.estimate->total_error(), first.finding.estimate->total_error());
  Fitted either = share < 0.5 ? continuous : first;
  either.finding.fit.clear();
  either.Set(Resampled::From(
                 [&](int k) { return std::lerp(continuous.result[k], first.result[k], share); }),
             std::hypot(std::max(share, 1 - share) * distance, least_error));
  return either;
}

}  // namespace permea
