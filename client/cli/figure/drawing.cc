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

void SetAxis(const char* name, const Axis& axis, std::string& script) {
  absl::StrAppendFormat(&script, "set %srange [%.17e:%.17e]\nset %slabel %s\n", name,
                        axis.Position(axis.low), axis.Position(axis.high), name,
                        GnuplotString(axis.label));
  if (!axis.logarithmic) {
    absl::StrAppendFormat(&script, "set %stics %.17e\n", name, RoundStep(axis.high - axis.low));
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

Drawing StartDrawing(const std::string& title, int panels, const PanelShape& shape) {
  Drawing drawing{.width_inches = panels * (shape.left + shape.width + shape.right),
                  .height_inches = shape.below + shape.height + kInchesAbovePanels};
  drawing.script = absl::StrFormat(
      "set multiplot\n"
      "set label 1 %s at screen 0.5, %f center noenhanced\n"
      "set key at screen 0.5, %f center bottom vertical maxrows 1 Left reverse samplen 2.5\n"
      "set tics out nomirror scale 0.6\n"
      "set xtics offset 0, 0.3\nset ytics offset 0.5, 0\nset cbtics offset -0.6, 0\n"
      "set xlabel offset 0, 0.6\nset ylabel norotate offset 1.1, 0\n"
      "set minussign\n"
      "set format '%%.9h'\n",
      GnuplotString(title), 1 - 0.22 / drawing.height_inches,
      kInchesBeforeLegend / drawing.height_inches);
  return drawing;
}

void StartPanel(int index, const PanelShape& shape, const std::string& heading, const Axis& x,
                const Axis& y, Drawing& drawing) {
  const double left = index * (shape.left + shape.width + shape.right) + shape.left;
  const bool alone = drawing.width_inches < 2 * shape.width;
  if (index > 0) drawing.script += "unset label 1\nunset key\n";
  absl::StrAppendFormat(
      &drawing.script,
      "set lmargin at screen %f\nset rmargin at screen %f\n"
      "set bmargin at screen %f\nset tmargin at screen %f\n"
      "set label 2 %s at graph 0, graph 1 offset 0, 0.9 left\n",
      left / drawing.width_inches, (left + shape.width) / drawing.width_inches,
      shape.below / drawing.height_inches, (shape.below + shape.height) / drawing.height_inches,
      GnuplotString(alone ? heading : absl::StrFormat("(%c)  %s", 'a' + index, heading)));
  SetAxis("x", x, drawing.script);
  SetAxis("y", y, drawing.script);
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
