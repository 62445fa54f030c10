#include "client/cli/figure/heat_maps.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "client/cli/figure/legend.h"
#include "client/cli/figure/region_labels.h"

namespace permea::cli {
namespace {

constexpr double kMapInches = 2.7;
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

// Returns the point of the grid that is nearest to these parts of the way along the axes.
int NearestCell(const HeatMaps& figure, double x, double y) {
  return std::lround(y * (RowCount(figure) - 1)) * figure.columns +
         std::lround(x * (figure.columns - 1));
}

template <typename T>
void Transpose(int columns, std::vector<T>& grid) {
  const std::vector<T> old = grid;
  const size_t rows = old.size() / columns;
  for (size_t i = 0; i < old.size(); ++i) grid[i % columns * rows + i / columns] = old[i];
}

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
      const bool doubtful =
          step < steps && y >= 0 && y <= 1 && !figure.reliable[NearestCell(figure, x, y)];
      if (doubtful == drawing) continue;
      absl::StrAppendFormat(&script, "%.12g %.12g\n%s", Along(figure.x, x), Along(figure.y, y),
                            drawing ? "\n" : "");
      drawing = doubtful;
    }
  }
  script += "NaN NaN\nEND\n";
}

// What every panel draws over its colours.
struct Overlay {
  std::string script;
  std::vector<std::string> layers;
  Legend legend;
};

void AddHatching(const HeatMaps& figure, Overlay& overlay) {
  if (std::ranges::find(figure.reliable, false) == figure.reliable.end()) return;
  AppendMatrix("$reliable", figure.reliable, figure.columns, overlay.script);
  AppendHatching(figure, overlay.script);
  overlay.layers.push_back("$reliable matrix using " + CellPositions(figure) +
                           ":(255):(255):(255):($3 > 0 ? 0 : 130) with rgbalpha notitle");
  overlay.layers.emplace_back("$hatching with lines linecolor '#404040' linewidth 0.6 notitle");
  overlay.legend.Add("unreliable", "boxes fillstyle pattern 5", "#404040");
}

void AddBoundaryLines(const HeatMaps& figure, Overlay& overlay) {
  std::vector<std::string> black_layers;
  for (const BoundaryLine& line : figure.lines) {
    const std::string name = absl::StrCat("$line", black_layers.size());
    absl::StrAppend(&overlay.script, name, " << END\n");
    for (const PlanePoint& point : line.points) {
      absl::StrAppendFormat(&overlay.script, "%.12g %.12g\n", figure.x.Position(point.x),
                            figure.y.Position(point.y));
    }
    overlay.script += "END\n";
    const std::string style =
        absl::StrCat("lines linewidth 1.4", line.dashed ? " dashtype (5, 3)" : "");
    overlay.layers.push_back(name + " with lines linecolor 'white' linewidth 3.2 notitle");
    black_layers.push_back(absl::StrCat(name, " with ", style, " linecolor 'black' notitle"));
    overlay.legend.Add(line.label, style, "black");
  }
  overlay.layers.insert(overlay.layers.end(), black_layers.begin(), black_layers.end());
}

void AddPhaseNames(const HeatMaps& figure, Overlay& overlay) {
  if (figure.phases.empty()) return;
  Regions regions = {.width_inches = kMapInches, .height_inches = kMapInches};
  regions.name_at = [&](PlanePoint at) {
    const int cell = NearestCell(figure, at.x, at.y);
    return figure.reliable[cell] ? figure.phases[cell] : "";
  };
  for (const BoundaryLine& line : figure.lines) {
    std::vector<PlanePoint>& parts = regions.lines.emplace_back();
    for (const auto& [x, y] : line.points)
      parts.push_back({figure.x.PartAt(x), figure.y.PartAt(y)});
  }
  overlay.script += LabelRegions(regions, overlay.legend);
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

HeatMaps WithAxesSwapped(HeatMaps figure) {
  std::swap(figure.x, figure.y);
  for (HeatMap& map : figure.panels) Transpose(figure.columns, map.values);
  Transpose(figure.columns, figure.reliable);
  Transpose(figure.columns, figure.phases);
  figure.columns = RowCount(figure);
  for (BoundaryLine& line : figure.lines) {
    for (PlanePoint& point : line.points) std::swap(point.x, point.y);
  }
  return figure;
}

Drawing Draw(const HeatMaps& figure) {
  Overlay overlay = {
      .layers = {"$values matrix using " + CellPositions(figure) + ":3 with image notitle"}};
  AddHatching(figure, overlay);
  AddBoundaryLines(figure, overlay);
  AddPhaseNames(figure, overlay);

  PanelShape shape = {.width = kMapInches,
                      .height = kMapInches,
                      .left = InchesBeside(figure.y),
                      .right = 0.85,
                      .below = 0.6,
                      .per_row = PanelsPerRow(figure.panels.size())};
  const double page_inches = shape.per_row * (shape.left + shape.width + shape.right);
  shape.footer = overlay.legend.HeightInches(page_inches);
  Drawing drawing = StartDrawing(figure.title, figure.panels.size(), shape);
  std::string& script = drawing.script;
  for (int i = 0; i < std::ssize(figure.panels); ++i) {
    const HeatMap& map = figure.panels[i];
    StartPanel(i, shape, (map.logarithmic ? "ln " : "") + map.label, figure.x, figure.y, drawing);
    const auto [left, bottom] = PanelOrigin(i, shape, drawing);
    absl::StrAppendFormat(&script, "set colorbox user origin screen %f, %f size screen %f, %f\n",
                          (left + shape.width + 0.1) / drawing.width_inches,
                          bottom / drawing.height_inches, 0.13 / drawing.width_inches,
                          shape.height / drawing.height_inches);
    AppendMatrix("$values", SetColours(map, figure.reliable, script), figure.columns, script);
    std::vector<std::string> layers = overlay.layers;
    if (i == 0) {
      script += overlay.script;
      overlay.legend.Place({page_inches / 2, shape.footer}, page_inches, drawing, layers);
    }
    absl::StrAppend(&script, "plot ", absl::StrJoin(layers, ", "), "\n");
  }
  return drawing;
}

}  // namespace permea::cli
