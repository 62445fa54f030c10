#include "client/cli/figure/heat_maps.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"

namespace permea::cli {
namespace {

constexpr PanelShape kMapShape = {
    .width = 2.7, .height = 2.7, .left = 0.7, .right = 0.8, .below = 0.9};
constexpr int kHatchLines = 28;  // across a panel

// Nine even samples of viridis and of inferno, the perceptually uniform maps of van der Walt and
// Smith.
constexpr const char* kViridis =
    "0 '#440154', 1 '#472d7b', 2 '#3b528b', 3 '#2c728e', 4 '#21918c', 5 '#28ae80', 6 '#5ec962', "
    "7 '#addc30', 8 '#fde725'";
constexpr const char* kInferno =
    "0 '#000004', 1 '#210c4a', 2 '#57106e', 3 '#8a226a', 4 '#bc3754', 5 '#e45a31', 6 '#f98e09', "
    "7 '#f9cb35', 8 '#fcffa4'";

int RowCount(const HeatMaps& figure) { return figure.reliable.size() / figure.columns; }

// Returns the position at `part` of the way along an axis.
double Along(const Axis& axis, double part) {
  return std::lerp(axis.Position(axis.low), axis.Position(axis.high), part);
}

// Returns the `using` clause that places the cells of a matrix.
std::string CellPositions(const HeatMaps& figure) {
  return absl::StrFormat("(%.17e + $1 * %.17e):(%.17e + $2 * %.17e)", Along(figure.x, 0),
                         (Along(figure.x, 1) - Along(figure.x, 0)) / (figure.columns - 1),
                         Along(figure.y, 0),
                         (Along(figure.y, 1) - Along(figure.y, 0)) / (RowCount(figure) - 1));
}

template <typename Values>
void AppendMatrix(const char* name, const Values& values, int columns, std::string& script) {
  absl::StrAppend(&script, name, " << END\n");
  for (size_t i = 0; i < values.size(); ++i) {
    absl::StrAppend(&script, static_cast<double>(values[i]), (i + 1) % columns == 0 ? "\n" : " ");
  }
  script += "END\n";
}

// Appends the stretches of the hatch lines that cross unreliable cells.
void AppendHatching(const HeatMaps& figure, std::string& script) {
  const int rows = RowCount(figure);
  const int steps = 4 * std::max({figure.columns, rows, 100});
  script += "$hatching << END\n";
  for (int line = -kHatchLines; line < kHatchLines; ++line) {
    bool drawing = false;
    for (int step = 0; step <= steps; ++step) {
      const double x = static_cast<double>(step) / steps;
      const double y = x + static_cast<double>(line) / kHatchLines;
      const bool doubtful = step < steps && y >= 0 && y <= 1 &&
                            !figure.reliable[std::lround(y * (rows - 1)) * figure.columns +
                                             std::lround(x * (figure.columns - 1))];
      if (doubtful == drawing) continue;
      absl::StrAppendFormat(&script, "%.12g %.12g\n%s", Along(figure.x, x), Along(figure.y, y),
                            drawing ? "\n" : "");
      drawing = doubtful;
    }
  }
  script += "NaN NaN\nEND\n";
}

void AppendLines(const HeatMaps& figure, std::string& script) {
  script += "$lines << END\n";
  for (const std::vector<PlanePoint>& line : figure.lines) {
    for (const PlanePoint& point : line) {
      absl::StrAppendFormat(&script, "%.12g %.12g\n", figure.x.Position(point.x),
                            figure.y.Position(point.y));
    }
    script += '\n';
  }
  script += "END\n";
}

// Sets the colour scale, and returns the values within it.
std::vector<double> SetColours(const HeatMap& map, const std::vector<bool>& reliable,
                               std::string& script) {
  std::vector<double> values = map.values;
  if (map.logarithmic) {
    for (double& value : values) value = std::log(std::max(value, 0.0));
  }
  // The logarithm of an unreliable variance can be anything, and would flatten the rest.
  const bool reliable_only =
      map.logarithmic && std::find(reliable.begin(), reliable.end(), true) != reliable.end();
  double low = INFINITY;
  double high = -INFINITY;
  for (size_t i = 0; i < values.size(); ++i) {
    if (!std::isfinite(values[i]) || (reliable_only && !reliable[i])) continue;
    low = std::min(low, values[i]);
    high = std::max(high, values[i]);
  }
  if (low > high) low = high = 0;
  if (!map.logarithmic && low > 0 && low < 0.25 * high) low = 0;
  if (!map.logarithmic && high < 1 && high > 0.9) high = 1;
  if (high - low < 1e-6) high = low + 1;
  for (double& value : values) value = std::isnan(value) ? low : std::clamp(value, low, high);
  absl::StrAppendFormat(&script,
                        "set palette defined (%s)\nset cbrange [%.9e:%.9e]\nset cbtics %e\n",
                        map.logarithmic ? kInferno : kViridis, low, high, RoundStep(high - low));
  return values;
}

}  // namespace

Drawing Draw(const HeatMaps& figure) {
  Drawing drawing = StartDrawing(figure.title, figure.panels.size(), kMapShape);
  std::string& script = drawing.script;
  const std::string cells = CellPositions(figure);
  std::vector<std::string> layers = {"$values matrix using " + cells + ":3 with image notitle"};
  if (std::find(figure.reliable.begin(), figure.reliable.end(), false) != figure.reliable.end()) {
    AppendMatrix("$reliable", figure.reliable, figure.columns, script);
    AppendHatching(figure, script);
    layers.push_back("$reliable matrix using " + cells +
                     ":(255):(255):(255):($3 > 0 ? 0 : 130) with rgbalpha notitle");
    layers.emplace_back("$hatching with lines linecolor '#404040' linewidth 0.6 notitle");
    layers.emplace_back(
        "keyentry with boxes fillstyle pattern 5 linecolor '#404040' "
        "title 'unreliable'");
  }
  if (!figure.lines.empty()) {
    AppendLines(figure, script);
    layers.emplace_back("$lines with lines linecolor 'white' linewidth 3.2 notitle");
    layers.push_back("$lines with lines linecolor 'black' linewidth 1.4 title " +
                     GnuplotString(figure.lines_label));
  }
  for (size_t i = 0; i < figure.panels.size(); ++i) {
    const HeatMap& map = figure.panels[i];
    StartPanel(i, kMapShape, (map.logarithmic ? "ln " : "") + map.label, figure.x, figure.y,
               drawing);
    const double bar_left =
        (i + 1.0) / figure.panels.size() - (kMapShape.right - 0.1) / drawing.width_inches;
    absl::StrAppendFormat(&script, "set colorbox user origin screen %f, %f size screen %f, %f\n",
                          bar_left, kMapShape.below / drawing.height_inches,
                          0.13 / drawing.width_inches, kMapShape.height / drawing.height_inches);
    AppendMatrix("$values", SetColours(map, figure.reliable, script), figure.columns, script);
    absl::StrAppend(&script, "plot ", absl::StrJoin(layers, ", "), "\n");
  }
  return drawing;
}

}  // namespace permea::cli
