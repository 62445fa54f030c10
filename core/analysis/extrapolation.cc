#include "core/analysis/extrapolation.h"

#include <Eigen/QR>
#include <algorithm>
#include <cmath>
#include <numbers>

#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"

namespace permea {
namespace {

constexpr int kMostTerms = 3;
constexpr int kShiftTerm = 2;
// Self-avoiding walks have corrections that are no whole power of the width. A fit is tried again
// with its leading power multiplied by this.
constexpr double kSlowerConvergence = 0.75;

// The function that is fitted. A power law has the terms ln(n) and 1, and then minus the slope if
// it is shifted. An extrapolation has the term 1. The corrections follow.
struct FitForm {
  bool power_law = false;
  double first_power = 1;
  int terms = 0;
  bool shifted = false;
  int result = 0;  // the term whose coefficient is wanted

  int size() const { return (power_law ? 2 : 1) + shifted + terms; }
  Eigen::VectorXd Basis(int length, double width, double slope = 0) const {
    Eigen::VectorXd basis = Eigen::VectorXd::Ones(size());
    if (power_law) basis[0] = std::log(length);
    if (shifted) basis[kShiftTerm] = -slope;
    for (int term = 0; term < terms; ++term) {
      basis[size() - terms + term] = std::pow(width, first_power + term);
    }
    return basis;
  }
};

struct WindowFit {
  FitForm form;
  absl::Span<const Measurement> window;
  int shortest = 0;
  Eigen::VectorXd coefficients;
  Resampled result;
  double residual = 0;
};

// Short lengths have far smaller errors, or none, but fit the form worst. A floor under the errors
// keeps them from ruling the fit.
std::vector<double> FitScales(absl::Span<const Measurement> window) {
  double mean_error = 0;
  for (const Measurement& point : window) mean_error += point.value.error() / window.size();
  std::vector<double> scales;
  for (const Measurement& point : window) {
    scales.push_back(mean_error == 0 ? 1 : 1 / std::hypot(point.value.error() / mean_error, 0.25));
  }
  return scales;
}

WindowFit FitWindow(absl::Span<const Measurement> window, const FitForm& form) {
  const std::vector<double> scales = FitScales(window);
  WindowFit fit = {form, window, window.front().length};
  Eigen::MatrixXd design(window.size(), form.size());
  Eigen::VectorXd values(window.size());
  for (int version = 0; version < Resampled::kVersions; ++version) {
    for (int row = 0; row < design.rows(); ++row) {
      design.row(row) = scales[row] * form.Basis(window[row].length, window[row].width[version],
                                                 window[row].slope[version]);
      values[row] = scales[row] * window[row].value[version];
    }
    const Eigen::VectorXd coefficients = design.householderQr().solve(values);
    fit.result[version] = coefficients[form.result];
    if (version > 0) continue;
    fit.coefficients = coefficients;
    fit.residual = (design * coefficients - values).norm();
  }
  return fit;
}

// Returns how far the result moves if the corrections are taken to decay more slowly. The change is
// scaled down if that form fits worse.
double ChangeIfSlower(const WindowFit& fit) {
  FitForm form = fit.form;
  form.first_power *= kSlowerConvergence;
  const WindowFit slower = FitWindow(fit.window, form);
  const double credit = slower.residual > fit.residual ? fit.residual / slower.residual : 1;
  return credit * std::abs(slower.result.value() - fit.result.value());
}

// Fits every window that spans an octave and has a point to spare, with every number of terms.
std::vector<WindowFit> AllFits(const Series& series, FitForm form) {
  std::vector<WindowFit> fits;
  for (form.terms = form.power_law ? 0 : 1; form.terms <= kMostTerms; ++form.terms) {
    for (absl::Span<const Measurement> window = series;
         std::ssize(window) > form.size() && 2 * window.front().length <= window.back().length;
         window.remove_prefix(1)) {
      WindowFit fit = FitWindow(window, form);
      if (fit.result.finite()) fits.push_back(std::move(fit));
    }
  }
  return fits;
}

// Returns the drift still to come, in units of that over the last octave, of an error that falls as
// the width does, or as n^(-1/2) if that is slower. `shorter` ends about an octave before `series`.
double DriftToCome(const Series& series, const Series& shorter) {
  const double octaves = std::log2(1.0 * series.back().length / shorter.back().length);
  const double shrinkage =
      std::pow(shorter.back().width.value() / series.back().width.value(), 1 / octaves);
  return 1 / (std::clamp(shrinkage, 1.05, std::numbers::sqrt2) - 1);
}

struct AssessedFit {
  const WindowFit* fit;
  double systematic_error;

  double total_error() const { return std::hypot(fit->result.error(), systematic_error); }
};

// Returns the fit with one term more, or nothing if `fit` cannot be checked by that, by a later
// window and by shorter walks.
std::optional<AssessedFit> Assess(const WindowFit& fit, const std::vector<WindowFit>& fits,
                                  const std::vector<WindowFit>& fits_of_shorter_walks,
                                  double drift_to_come) {
  const auto halved = absl::c_find_if(fits_of_shorter_walks, [&](const WindowFit& other) {
    return other.form.terms == fit.form.terms && 2 * other.shortest >= fit.shortest;
  });
  if (halved == fits_of_shorter_walks.end()) return std::nullopt;
  // A window that starts at the shortest walks can be halved at its top only.
  const double octaves_moved = (1 + std::log2(1.0 * fit.shortest / halved->shortest)) / 2;
  const double drift =
      drift_to_come * (fit.result - halved->result).beyond_noise() / std::max(octaves_moved, 0.5);

  double spread = 0;
  const WindowFit* with_next_term = nullptr;
  bool checked_by_window = false;
  for (const WindowFit& other : fits) {
    const Resampled change = other.result - fit.result;
    const int more_terms = other.form.terms - fit.form.terms;
    const bool next_term = more_terms == 1 && other.shortest == fit.shortest;
    const bool near_window =
        more_terms == 0 && other.shortest <= 2 * fit.shortest && fit.shortest <= 2 * other.shortest;
    if (next_term || near_window) {
      spread = std::max(spread, std::abs(change.value()));
    } else if (more_terms >= 0 && other.shortest >= fit.shortest) {
      spread = std::max(spread, change.beyond_noise());
    }
    if (next_term) with_next_term = &other;
    checked_by_window |= near_window && other.shortest > fit.shortest;
  }
  if (with_next_term == nullptr || !checked_by_window) return std::nullopt;
  spread = std::max(spread, ChangeIfSlower(fit));
  return AssessedFit{with_next_term, std::hypot(drift, spread)};
}

// Weighs each fit by the inverse fourth power of its error. The first has the smallest.
void SetToMean(const std::vector<AssessedFit>& fits, Fitted& fitted) {
  std::vector<double> shares;
  for (const AssessedFit& fit : fits) {
    const double error = fit.total_error();
    shares.push_back(error == 0 ? 1 : std::pow(fits.front().total_error() / error, 4));
  }
  const auto mean_of = [&](const auto& of_fit) {
    double sum = 0;
    for (size_t i = 0; i < fits.size(); ++i) sum += shares[i] * of_fit(fits[i]);
    return sum / absl::c_accumulate(shares, 0.0);
  };
  const Resampled mean = Resampled::From(
      [&](int k) { return mean_of([k](const AssessedFit& fit) { return fit.fit->result[k]; }); });
  const double variance = mean_of([&](const AssessedFit& fit) {
    return std::pow(fit.systematic_error, 2) + std::pow((fit.fit->result - mean).value(), 2);
  });
  fitted.Set(mean, std::sqrt(variance));
}

std::vector<Finding::FitPoint> TraceOf(const WindowFit& fit, const Series& series) {
  const auto at = [&](int length, double width, double slope = 0) {
    return fit.coefficients.dot(fit.form.Basis(length, width, slope));
  };
  std::vector<Finding::FitPoint> trace;
  double widest = 0;
  for (const Measurement& point : series) {
    if (point.length < fit.shortest) continue;
    widest = std::max(widest, point.width.value());
    if (fit.form.power_law) {
      trace.push_back({1.0 * point.length,
                       std::exp(at(point.length, point.width.value(), point.slope.value()))});
    }
  }
  constexpr int kIntervals = 32;
  for (int i = 0; i <= kIntervals && !fit.form.power_law; ++i) {
    trace.push_back({widest * i / kIntervals, at(1, widest * i / kIntervals)});
  }
  return trace;
}

Fitted MeanOfFits(const Series& series, const FitForm& form) {
  Fitted fitted = {{.power_law = form.power_law, .points = PointsOf(series)}};
  Finding& finding = fitted.finding;
  for (Finding::Point& point : finding.points) {
    const double value = std::exp(point.value);
    if (form.power_law) point = {point.length, 1.0 * point.length, value, value * point.error};
  }
  Series shorter = series;
  std::erase_if(shorter,
                [&](const Measurement& point) { return 2 * point.length > series.back().length; });
  const std::vector<WindowFit> fits = AllFits(series, form);
  const std::vector<WindowFit> fits_of_shorter_walks = AllFits(shorter, form);
  std::vector<AssessedFit> assessed;
  for (const WindowFit& fit : fits) {
    const std::optional<AssessedFit> next =
        Assess(fit, fits, fits_of_shorter_walks, DriftToCome(series, shorter));
    if (next.has_value()) assessed.push_back(*next);
  }
  if (assessed.empty()) {
    finding.reason =
        "a fit needs at least five lengths that span two octaves, and too few have a value; use "
        "longer walks, a wider range or a longer run";
    return fitted;
  }
  std::ranges::stable_sort(assessed, {}, &AssessedFit::total_error);
  SetToMean(assessed, fitted);
  const WindowFit& best = *assessed.front().fit;
  finding.fit = TraceOf(best, series);
  finding.shortest_fitted = best.shortest;
  finding.correction_terms = best.form.terms;
  return fitted;
}

}  // namespace

Fitted ExtrapolateToZeroWidth(const Series& series, int first_power) {
  return MeanOfFits(series, {.first_power = static_cast<double>(first_power)});
}

Resampled PolynomialLimit(const Series& series, int degree) {
  return FitWindow(series, {.terms = degree}).result;
}

Fitted FitPowerLaw(const Series& logarithms) { return MeanOfFits(logarithms, {.power_law = true}); }

CriticalFits FitShiftedPowerLaw(const Series& logarithms, double weight) {
  CriticalFits fits = {
      MeanOfFits(logarithms, {.power_law = true, .shifted = true, .result = kShiftTerm}),
      MeanOfFits(logarithms, {.power_law = true, .shifted = true})};
  if (std::optional<FitEstimate>& shift = fits.weight.finding.estimate) shift->value += weight;
  fits.weight.result = Resampled::From([&](int k) { return fits.weight.result[k] + weight; });
  return fits;
}

std::optional<RoughShift> ShiftRoughly(const Series& logarithms) {
  const FitForm form = {.power_law = true, .terms = 2, .shifted = true, .result = kShiftTerm};
  if (std::ssize(logarithms) <= form.size()) return std::nullopt;
  const WindowFit fit = FitWindow(logarithms, form);
  return RoughShift{fit.result.value(), fit.residual};
}

Resampled PlainExponent(const Series& logarithms) {
  return FitWindow(logarithms, {.power_law = true}).result;
}

}  // namespace permea
