#include "client/cli/figure/line_plots.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"

namespace permea::cli {
namespace {

constexpr int kLegendEntriesPerPanel = 2;
constexpr double kInchesForAxis = 0.6;
constexpr double kInchesPerLegendRow = 0.22;

// The colours of Okabe and Ito, which stay apart for colour-blind readers, less their yellow.
constexpr std::array<const char*, 7> kColours = {"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                                 "#e69f00", "#56b4e9", "#000000"};

bool HasUnreliablePoints(const LinePlot& plot) {
  for (const Series& series : plot.series) {
    for (const Series::Point& point : series.points) {
      if (!point.reliable) return true;
    }
  }
  return false;
}

Axis FittedAxis(const LinePlot& plot) {
  Axis axis = plot.y;
  if (axis.low < axis.high) return axis;
  double low = INFINITY;
  double high = -INFINITY;
  for (const Series& series : plot.series) {
    for (const Series::Point& point : series.points) {
      for (const double sign : {-1, 0, 1}) {
        const double position = axis.Position(point.y.value + sign * point.y.error);
        if (!std::isfinite(position) || (sign != 0 && !point.reliable)) continue;
        low = std::min(low, position);
        high = std::max(high, position);
      }
    }
  }
  if (low > high) low = high = 0;
  const double margin = high - low > 1e-9 * std::abs(high) + 1e-100 ? 0.04 * (high - low) : 0.5;
  axis.low = axis.logarithmic ? std::pow(10, low - margin) : low - margin;
  axis.high = axis.logarithmic ? std::pow(10, high + margin) : high + margin;
  return axis;
}

// Appends a block of data whose columns are x, y, the two ends of its error, and whether it is
// reliable.
void AppendSeries(const std::string& name, const Series& series, const Axis& x, const Axis& y,
                  std::string& script) {
  absl::StrAppend(&script, name, " << END\n");
  for (const Series::Point& point : series.points) {
    const double lower = point.y.value - point.y.error;
    absl::StrAppendFormat(&script, "%.12g %.12g %.12g %.12g %d\n", x.Position(point.x),
                          y.Position(point.y.value),
                          y.Position(y.logarithmic ? std::max(lower, y.low) : lower),
                          y.Position(point.y.value + point.y.error), point.reliable);
  }
  script += "NaN NaN NaN NaN 0\nEND\n";
}

std::string Layers(const std::string& name, const Series& series, size_t index) {
  const std::string colour =
      absl::StrCat("linecolor '", kColours[series.colour.value_or(index) % kColours.size()], "'");
  const std::string title = "title " + GnuplotString(series.label);
  if (series.style == Series::Style::kFit) {
    return absl::StrCat(name, " using 1:2 with lines linewidth 0.7 ", colour, " ", title);
  }
  if (series.style == Series::Style::kPoints) {
    return absl::StrFormat(
        "%1$s using 1:($5 > 0 ? NaN : $2):3:4 with yerrorbars pointtype 6 pointsize 0.5 %2$s "
        "notitle, "
        "%1$s using 1:($5 > 0 ? $2 : NaN):3:4 with yerrorbars pointtype 7 pointsize 0.5 %2$s %3$s",
        name, colour, title);
  }
  return absl::StrFormat(
      "%1$s using 1:3:4 with filledcurves fillstyle transparent solid 0.25 noborder %2$s notitle, "
      "%1$s using 1:2 with lines dashtype (2, 3) linewidth 1.3 %2$s notitle, "
      "%1$s using 1:($5 > 0 ? $2 : NaN) with lines linewidth 1.3 %2$s %3$s",
      name, colour, title);
}

int LegendRows(const LinePlot& plot, bool names_doubt, int entries_per_row) {
  const int entries = std::count_if(plot.series.begin(), plot.series.end(),
                                    [](const Series& series) { return !series.label.empty(); });
  return std::max(1, (entries + (names_doubt ? 1 : 0) + entries_per_row - 1) / entries_per_row);
}

}  // namespace

Drawing Draw(const std::string& title, const std::vector<LinePlot>& panels) {
  const bool any_doubt = std::any_of(panels.begin(), panels.end(), HasUnreliablePoints);
  const auto names_doubt = [&](const LinePlot& plot) {
    return plot.own_legend ? HasUnreliablePoints(plot) : any_doubt;
  };
  int legend_rows = 1;
  for (const LinePlot& plot : panels) {
    if (!plot.own_legend && &plot != &panels.front()) continue;
    const int per_row =
        plot.own_legend ? kLegendEntriesPerPanel : 1 + kLegendEntriesPerPanel * std::ssize(panels);
    legend_rows = std::max(legend_rows, LegendRows(plot, names_doubt(plot), per_row));
  }
  const PanelShape shape = {.width = panels.size() == 1 ? 4.6 : 3.6,
                            .height = panels.size() == 1 ? 3.2 : 2.8,
                            .left = 0.8,
                            .right = 0.3,
                            .below = kInchesForAxis + 0.15 + kInchesPerLegendRow * legend_rows};
  Drawing drawing = StartDrawing(title, panels.size(), shape);
  absl::StrAppend(&drawing.script, "set key maxrows ", legend_rows,
                  "\nset pointintervalbox 1e-6"  // or markers blot out short error bars; 0 means 1
                  "\nset grid linetype 1 linewidth 0.5 linecolor '#e0e0e0'\n");
  for (size_t i = 0; i < panels.size(); ++i) {
    const LinePlot& plot = panels[i];
    const Axis y = FittedAxis(plot);
    StartPanel(i, shape, y.label, plot.x, {"", y.low, y.high, y.logarithmic}, drawing);
    if (plot.own_legend) {
      absl::StrAppendFormat(&drawing.script,
                            "set key at graph 0.5, screen %f center top maxrows %d font ',9' "
                            "samplen 1.5\n",
                            (shape.below - kInchesForAxis) / drawing.height_inches,
                            LegendRows(plot, names_doubt(plot), kLegendEntriesPerPanel));
    }
    std::vector<std::string> layers;
    for (size_t j = 0; j < plot.series.size(); ++j) {
      const std::string name = absl::StrCat("$series", j);
      AppendSeries(name, plot.series[j], plot.x, y, drawing.script);
      layers.push_back(Layers(name, plot.series[j], j));
    }
    if (names_doubt(plot)) {
      layers.emplace_back(
          "keyentry with lines dashtype (2, 3) linewidth 1.3 linecolor 'black' title 'unreliable'");
    }
    if (layers.empty()) layers.emplace_back("NaN notitle");  // gnuplot needs something to plot
    absl::StrAppend(&drawing.script, "plot ", absl::StrJoin(layers, ", "), "\n");
  }
  return drawing;
}

}  // namespace permea::cli
