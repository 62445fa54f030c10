// Quantities against one variable, with their errors, a panel each.
#ifndef PERMEA_CLIENT_CLI_FIGURE_LINE_PLOTS_H_
#define PERMEA_CLIENT_CLI_FIGURE_LINE_PLOTS_H_

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "client/cli/figure/drawing.h"
#include "client/cli/output/text.h"

namespace permea::cli {

struct Series {
  enum class Style {
    kBand,    // a line in the band of its errors
    kPoints,  // markers with error bars
    kFit,     // a thin line
    kDashed,  // a thin line, dashed
  };
  // The values are gnuplot's point types.
  enum class Marker {
    kCross = 2,
    kOpenSquare = 4,
    kSquare = 5,
    kOpenCircle = 6,
    kDisc = 7,
    kOpenTriangle = 8,
    kOpenDiamond = 12,
  };
  struct Point {
    double x = 0;
    Measurement y;
    // The line is dotted through an unreliable point, whose error may run off the panel.
    bool reliable = true;
  };
  static constexpr int kBlack = -1;

  std::string label;  // series that share one share an entry in the legend
  Style style = Style::kBand;
  std::vector<Point> points;
  std::optional<int>
      colour;  // kBlack, or in the palette; by default the series' place in its panel
  Marker marker = Marker::kDisc;
  // What the legend calls its band or its bars; empty if `label` explains them.
  std::string error_label = "±1 standard error";
};

struct LinePlot {
  Axis x;
  Axis y;  // fitted to the data if its range is empty
  std::vector<Series> series;
  // Puts a legend under this panel. Without it, the panel shares one at the foot of the figure.
  bool own_legend = false;
  std::string heading;
  // These run across the whole panel, each with the value and the error of its one point.
  std::vector<Series> at_x;
  std::vector<Series> at_y;
  bool swapped = false;            // x runs up the page
  std::vector<std::string> notes;  // lines of text, for the emptiest corner
  // If it is set, it names the phase at a point, or returns "" where that is not known.
  std::function<std::string(PlanePoint)> phase_at;
};

Drawing Draw(const std::string& title, const std::vector<LinePlot>& panels);

}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_FIGURE_LINE_PLOTS_H_
