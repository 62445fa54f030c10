#include "client/cli/figure/drawing.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/strip.h"
#include "client/cli/output/text.h"

namespace permea::cli {
namespace {

constexpr double kInchesAbovePanels = 0.8;
constexpr double kInchesBeforeLegend = 0.1;
constexpr double kInchesForHeading = 0.35;
constexpr double kFontPoints = 11;

std::vector<double> LogarithmicTics(double low, double high) {
  const double decades = std::log10(high / low);
  const int stride = 1 + static_cast<int>(decades / 6.5);
  std::vector<double> tics;
  const auto add = [&](double tic) {
    if (tic >= low * (1 - 1e-9) && tic <= high * (1 + 1e-9)) tics.push_back(tic);
  };
  for (int decade = std::floor(std::log10(low)); decade <= std::log10(high) + 1e-9; ++decade) {
    if (decade % stride != 0) continue;
    add(std::pow(10, decade));
    if (decades > 2.5) continue;
    add(2 * std::pow(10, decade));
    add(5 * std::pow(10, decade));
  }
  if (tics.size() >= 3) return tics;
  tics.clear();
  const double step = RoundStep(high - low);
  for (int i = 0; i <= 7; ++i) add((std::floor(low / step) + i) * step);
  return tics;
}

double WidestTicInches(const Axis& axis, double step) {
  double widest = 0;
  for (int i = 0; i <= 7; ++i) {
    const double tic = (std::ceil(axis.low / step) + i) * step;
    if (tic > axis.high + 1e-6 * step) break;
    widest = std::max(widest, TextInches(absl::StrFormat("%.9g", tic), kFontPoints));
  }
  return widest;
}

// Returns a distance between tics at which their numbers stay apart on a horizontal axis.
double StepAcross(const Axis& axis, double inches) {
  const double span = axis.high - axis.low;
  const double step = RoundStep(span);
  const bool crowded = WidestTicInches(axis, step) + 0.1 > inches * step / span;
  return crowded ? RoundStep(9 * step) : step;
}

// Returns the options that set a text in the usual font, or in one small enough to fit.
std::string FittingText(const std::string& text, bool verbatim, double inches) {
  const double shrink = std::min(1.0, inches / (TextInches(text, kFontPoints, verbatim) + 1e-9));
  return absl::StrFormat("%s %s font ',%d'", GnuplotString(text),
                         verbatim ? "noenhanced" : "enhanced",
                         std::max(1, static_cast<int>(kFontPoints * shrink)));
}

// One or two letters stand upright beside a vertical axis.
bool LabelIsUpright(const Axis& axis) {
  return TextInches(axis.label, kFontPoints, axis.verbatim) < 0.22;
}

void SetAxis(const char* name, const Axis& axis, double step, double inches, std::string& script) {
  absl::StrAppendFormat(&script, "set %srange [%.17e:%.17e]\nset %slabel %s\n", name,
                        axis.Position(axis.low), axis.Position(axis.high), name,
                        FittingText(axis.label, axis.verbatim, inches));
  if (!axis.logarithmic) {
    absl::StrAppendFormat(&script, "set %stics %.17e\n", name, step);
    return;
  }
  std::vector<std::string> tics;
  for (const double tic : LogarithmicTics(axis.low, axis.high)) {
    const bool plain = tic > 0.005 && tic < 5000;
    const std::string label = plain || std::abs(std::remainder(std::log10(tic), 1)) > 1e-9
                                  ? absl::StrFormat("%.10g", tic)
                                  : absl::StrFormat("10^{%d}", std::lround(std::log10(tic)));
    tics.push_back(absl::StrFormat("'%s' %.17e", label, axis.Position(tic)));
  }
  absl::StrAppendFormat(&script, "set %stics (%s)\n", name, absl::StrJoin(tics, ", "));
}

double ColumnInches(const PanelShape& shape) { return shape.left + shape.width + shape.right; }
double RowInches(const PanelShape& shape) { return kInchesForHeading + shape.height + shape.below; }

std::string Italic(absl::string_view letter) { return absl::StrCat("{/:Italic ", letter, "}"); }

}  // namespace

double RoundStep(double span) {
  const double power = std::pow(10, std::floor(std::log10(span / 6)));
  for (const double factor : {1, 2, 5}) {
    if (factor * power * 6 >= span) return factor * power;
  }
  return 10 * power;
}

double Axis::Position(double value) const { return logarithmic ? std::log10(value) : value; }

double Axis::PartAt(double value) const {
  return (Position(value) - Position(low)) / (Position(high) - Position(low));
}

double Axis::ValueAt(double part) const {
  const double position = std::lerp(Position(low), Position(high), part);
  return logarithmic ? std::pow(10, position) : position;
}

double InchesBeside(const Axis& axis) {
  const double tics = axis.logarithmic ? TextInches("0.001", kFontPoints)
                                       : WidestTicInches(axis, RoundStep(axis.high - axis.low));
  return tics + 0.55;
}

double TextInches(const std::string& label, double points, bool verbatim) {
  // The width of a digit in DejaVu Sans, by which gnuplot too measures text.
  constexpr double kEmsPerCharacter = 0.636;
  const std::string shown =
      verbatim ? label
               : absl::StrReplaceAll(
                     label, {{"{/:Italic ", ""}, {"{", ""}, {"}", ""}, {"_", ""}, {"^", ""}});
  const auto starts_character = [](char byte) { return (byte & 0xC0) != 0x80; };
  return std::ranges::count_if(shown, starts_character) * kEmsPerCharacter * points / 72;
}

std::string GnuplotString(const std::string& text) {
  // gnuplot reads octal escapes after it has run `commands` and @macros. Version 5 may take a
  // fourth digit into one, and version 6 never does, so a digit after an escape is escaped too.
  std::string constant = "\"";
  bool escaped = false;
  for (const char c : OnOneLine(text)) {
    escaped = absl::StrContains(R"("'`@#\)", c) || (escaped && absl::ascii_isdigit(c));
    if (escaped) {
      absl::StrAppendFormat(&constant, "\\%03o", static_cast<int>(c));
    } else {
      constant += c;
    }
  }
  return constant + "\"";
}

PlanePoint PanelOrigin(int index, const PanelShape& shape, const Drawing& drawing) {
  const int row = shape.per_row > 0 ? index / shape.per_row : 0;
  return {(index - row * shape.per_row) * ColumnInches(shape) + shape.left,
          drawing.height_inches - kInchesAbovePanels - shape.height - row * RowInches(shape)};
}

int PanelsPerRow(int panels) { return panels <= 3 ? panels : std::min(3, (panels + 1) / 2); }

Drawing StartDrawing(const std::string& title, int panels, const PanelShape& shape) {
  const int columns = shape.per_row > 0 ? shape.per_row : panels;
  const int rows = (panels + columns - 1) / columns;
  Drawing drawing{.width_inches = columns * ColumnInches(shape),
                  .height_inches = kInchesAbovePanels - kInchesForHeading +
                                   rows * RowInches(shape) + shape.footer};
  drawing.script = absl::StrFormat(
      "set multiplot\n"
      "set label 1 %s at screen 0.5, %f center\n"
      "set key at screen 0.5, %f center bottom vertical maxrows 1 Left reverse samplen 2.5\n"
      "set tics out nomirror scale 0.6\n"
      "set xtics offset 0, 0.3\nset ytics offset 0.5, 0\nset cbtics offset -0.6, 0\n"
      "set xlabel offset 0, 0.6\n"
      "set minussign\nset clip two\n"
      "set format '%%.9h'\n",
      FittingText(title, /*verbatim=*/true, drawing.width_inches), 1 - 0.22 / drawing.height_inches,
      kInchesBeforeLegend / drawing.height_inches);
  return drawing;
}

void StartPanel(int index, const PanelShape& shape, const std::string& heading, const Axis& x,
                const Axis& y, Drawing& drawing) {
  const auto [left, bottom] = PanelOrigin(index, shape, drawing);
  const bool alone = drawing.width_inches < 2 * shape.width;
  if (index > 0) drawing.script += "unset label 1\nunset key\n";
  absl::StrAppendFormat(
      &drawing.script,
      "set lmargin at screen %f\nset rmargin at screen %f\n"
      "set bmargin at screen %f\nset tmargin at screen %f\n"
      "set label 2 %s at graph 0, graph 1 offset 0, 0.9 left\n",
      left / drawing.width_inches, (left + shape.width) / drawing.width_inches,
      bottom / drawing.height_inches, (bottom + shape.height) / drawing.height_inches,
      GnuplotString(alone ? heading : absl::StrFormat("(%c)  %s", 'a' + index, heading)));
  SetAxis("x", x, StepAcross(x, shape.width), shape.width + 0.5, drawing.script);
  SetAxis("y", y, RoundStep(y.high - y.low), shape.height + 0.5, drawing.script);
  drawing.script += LabelIsUpright(y) ? "set ylabel norotate offset 1.1, 0\n"
                                      : "set ylabel rotate by 90 offset 0.3, 0\n";
}

std::string WeightLabel(const std::string& name) { return Italic(name); }

std::string FormulaLabel(const std::string& formula) {
  const auto is_letter = [&](size_t i) {
    return i < formula.size() && absl::ascii_isalpha(formula[i]);
  };
  std::string label;
  for (size_t i = 0; i < formula.size(); ++i) {
    const bool variable = is_letter(i) && !is_letter(i + 1) && (i == 0 || !is_letter(i - 1));
    label += variable ? Italic(formula.substr(i, 1)) : formula.substr(i, 1);
  }
  return label;
}

}  // namespace permea::cli
