// Quantities against one variable, with their errors, a panel each.
#ifndef PERMEA_CLIENT_CLI_FIGURE_LINE_PLOTS_H_
#define PERMEA_CLIENT_CLI_FIGURE_LINE_PLOTS_H_

#include <optional>
#include <string>
#include <vector>

#include "client/cli/figure/drawing.h"
#include "client/cli/output/text.h"

namespace permea::cli {

struct Series {
  enum class Style {
    kBand,    // a line in a band of one standard error
    kPoints,  // markers with error bars
    kFit,     // a thin line
  };
  struct Point {
    double x = 0;
    Measurement y;
    // Unreliable points are dotted or hollow, and their errors may run off the panel.
    bool reliable = true;
  };
  std::string label;  // empty: not in the legend
  Style style = Style::kBand;
  std::vector<Point> points;
  std::optional<int> colour;  // in the palette; by default the series' place in its panel
};

struct LinePlot {
  Axis x;
  Axis y;  // fitted to the data if its range is empty
  std::vector<Series> series;
  // Puts a legend under this panel. Without it, the first panel's legend speaks for the figure.
  bool own_legend = false;
};

Drawing Draw(const std::string& title, const std::vector<LinePlot>& panels);

}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_FIGURE_LINE_PLOTS_H_
