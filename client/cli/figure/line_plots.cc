#include "client/cli/figure/line_plots.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "client/cli/figure/legend.h"
#include "client/cli/figure/region_labels.h"

namespace permea::cli {
namespace {

constexpr double kInchesForAxis = 0.65;
constexpr int kNotePoints = 10;
constexpr double kNoteLineInches = 0.22;

// The colours of Okabe and Ito, which stay apart for colour-blind readers, less their yellow; and
// then some of Tol's muted ones.
constexpr std::array kColours = {"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9",
                                 "#332288", "#882255", "#999933", "#117733", "#aa4499", "#44aa99"};

constexpr const char* kDottedStyle = "lines linewidth 1.3 dashtype (2, 3)";

Axis FittedAxis(const LinePlot& plot) {
  Axis axis = plot.y;
  if (axis.low < axis.high) return axis;
  double low = INFINITY;
  double high = -INFINITY;
  const auto include = [&](const Series& series) {
    for (const Series::Point& point : series.points) {
      for (const double sign : {-1, 0, 1}) {
        const double position = axis.Position(point.y.value + sign * point.y.error);
        if (!std::isfinite(position) || (sign != 0 && !point.reliable)) continue;
        low = std::min(low, position);
        high = std::max(high, position);
      }
    }
  };
  std::ranges::for_each(plot.series, include);
  std::ranges::for_each(plot.at_y, include);
  if (low > high) low = high = 0;
  const double margin = high - low > 1e-9 * std::abs(high) + 1e-100 ? 0.04 * (high - low) : 0.5;
  axis.low = axis.logarithmic ? std::pow(10, low - margin) : low - margin;
  axis.high = axis.logarithmic ? std::pow(10, high + margin) : high + margin;
  return axis;
}

// The axes of a series: that of its x and that of its values, which is horizontal if `sideways`.
struct SeriesAxes {
  const Axis& along;
  const Axis& values;
  bool sideways = false;

  // Returns gnuplot's coordinates of a point.
  std::string Place(double x, double value) const {
    const double first = along.Position(x);
    const double second = values.Position(value);
    return absl::StrFormat("%.12g %.12g", sideways ? second : first, sideways ? first : second);
  }

  // Returns one end of an error, but within the panel, since gnuplot clips polygons badly.
  double End(const Series::Point& point, double sign) const {
    return std::clamp(point.y.value + sign * point.y.error, values.low, values.high);
  }
};

std::string StyleOf(const Series& series) {
  if (series.style == Series::Style::kBand) return "lines linewidth 1.3";
  if (series.style == Series::Style::kFit) return "lines linewidth 0.8";
  if (series.style == Series::Style::kDashed) return "lines linewidth 0.8 dashtype (8, 6)";
  double size = series.marker == Series::Marker::kDisc ? 0.5 : 0.7;
  if (series.marker == Series::Marker::kOpenDiamond || series.marker == Series::Marker::kOpenCircle)
    size = 1;
  return absl::StrCat("points pointtype ", static_cast<int>(series.marker), " pointsize ", size);
}

// The data and the layers of one panel's plot command.
class PanelLayers {
 public:
  explicit PanelLayers(Legend& legend) : legend_(legend) {}

  void Add(const Series& series, int place, const SeriesAxes& axes) {
    if (series.points.empty()) return;
    const int index = series.colour.value_or(place);
    const std::string colour =
        index == Series::kBlack ? "black" : kColours[index % kColours.size()];
    std::string all;
    std::string reliable;
    for (const Series::Point& point : series.points) {
      const std::string line = axes.Place(point.x, point.y.value) + "\n";
      all += line;
      reliable += point.reliable ? line : "\n";
    }
    legend_.Add(series.label, StyleOf(series), colour);
    AddErrors(series, colour, axes);
    if (reliable != all) {
      layers_.push_back(Layer(all, kDottedStyle, colour));
      legend_.Add("unreliable", kDottedStyle, colour);
    }
    layers_.push_back(Layer(reliable, StyleOf(series), colour));
  }

  // Adds a line of one value that runs from end to end of the other axis.
  void AddRule(Series rule, const SeriesAxes& axes) {
    const Measurement value = rule.points.front().y;
    rule.points = {{axes.along.low, value}, {axes.along.high, value}};
    Add(rule, Series::kBlack, axes);
  }

  const std::string& data() const { return data_; }

  // Bands lie under all lines.
  std::vector<std::string> layers() const {
    std::vector<std::string> layers = {"NaN notitle"};  // gnuplot needs something to plot
    layers.insert(layers.end(), bands_.begin(), bands_.end());
    layers.insert(layers.end(), layers_.begin(), layers_.end());
    return layers;
  }

 private:
  std::string Layer(const std::string& lines, const std::string& style, const std::string& colour,
                    const char* columns = "1:2") {
    const std::string name = absl::StrCat("$series", bands_.size() + layers_.size());
    absl::StrAppend(&data_, name, " << END\n", lines, "END\n");
    return absl::StrFormat("%s using %s with %s linecolor '%s' notitle", name, columns, style,
                           colour);
  }

  void AddErrors(const Series& series, const std::string& colour, const SeriesAxes& axes) {
    const std::vector<Series::Point>& points = series.points;
    if (std::ranges::none_of(points, [](const auto& point) { return point.y.error > 0; })) return;
    std::string lines;
    if (series.style == Series::Style::kBand) {
      for (const Series::Point& point : points) {
        absl::StrAppend(&lines, axes.Place(point.x, axes.End(point, -1)), "\n");
      }
      for (auto point = points.rbegin(); point != points.rend(); ++point) {
        absl::StrAppend(&lines, axes.Place(point->x, axes.End(*point, 1)), "\n");
      }
      const std::string style = absl::StrCat("filledcurves closed fillstyle transparent solid ",
                                             colour == "black" ? 0.11 : 0.3, " noborder");
      bands_.push_back(Layer(lines, style, colour));
      legend_.Add(series.error_label, style, colour);
      return;
    }
    for (const Series::Point& point : points) {
      absl::StrAppendFormat(&lines, "%s %.12g %.12g\n", axes.Place(point.x, point.y.value),
                            axes.values.Position(axes.End(point, -1)),
                            axes.values.Position(axes.End(point, 1)));
    }
    const std::string style = absl::StrCat(axes.sideways ? "x" : "y", "errorbars pointsize 0");
    layers_.push_back(Layer(lines, style, colour, "1:2:3:4"));
    legend_.Add(series.error_label, style, colour);
  }

  Legend& legend_;
  std::string data_;
  std::vector<std::string> bands_;
  std::vector<std::string> layers_;
};

// Returns the lines and the edges of their bands, in parts of the panel as it is drawn.
std::vector<std::vector<PlanePoint>> Outlines(const LinePlot& plot) {
  std::vector<std::vector<PlanePoint>> lines;
  const auto turned = [&](double x, double y) {
    return plot.swapped ? PlanePoint{y, x} : PlanePoint{x, y};
  };
  for (const Series& series : plot.series) {
    for (const double sign : {-1, 0, 1}) {
      std::vector<PlanePoint>& line = lines.emplace_back();
      for (const Series::Point& point : series.points) {
        if (series.style == Series::Style::kPoints) break;
        line.push_back(
            turned(plot.x.PartAt(point.x), plot.y.PartAt(point.y.value + sign * point.y.error)));
      }
    }
  }
  return lines;
}

std::string PhaseNames(const LinePlot& plot, const PanelShape& shape, Legend& legend) {
  if (!plot.phase_at) return "";
  const auto name_at = [&](PlanePoint at) {
    if (plot.swapped) std::swap(at.x, at.y);
    return plot.phase_at({plot.x.ValueAt(at.x), plot.y.ValueAt(at.y)});
  };
  return LabelRegions({shape.width, shape.height, name_at, Outlines(plot)}, legend);
}

// Returns the commands that write the notes into the corner that has the fewest points.
std::string Notes(const LinePlot& plot, const PanelShape& shape) {
  double width = 0;
  for (const std::string& note : plot.notes) {
    width = std::max(width, (TextInches(note, kNotePoints) + 0.1) / shape.width);
  }
  const double line_height = kNoteLineInches / shape.height;
  const double height = line_height * (plot.notes.size() + 0.5);
  const std::vector<std::vector<PlanePoint>> lines = Outlines(plot);
  const auto points_under = [&](PlanePoint corner) {
    int64_t count = 0;
    for (const std::vector<PlanePoint>& line : lines) {
      count += std::ranges::count_if(line, [&](PlanePoint point) {
        return std::abs(point.x - corner.x) < width && std::abs(point.y - corner.y) < height;
      });
    }
    return count;
  };
  const std::vector<PlanePoint> corners = {{0, 1}, {1, 1}, {1, 0}, {0, 0}};
  const PlanePoint corner = *std::ranges::min_element(corners, {}, points_under);
  std::string script;
  for (size_t i = 0; i < plot.notes.size(); ++i) {
    absl::StrAppendFormat(&script, "set label %s at graph %f, graph %f %s front font ',%d'\n",
                          GnuplotString(plot.notes[i]), corner.x > 0 ? 0.97 : 0.03,
                          (corner.y > 0 ? 1 : height) - line_height * (i + 0.75),
                          corner.x > 0 ? "right" : "left", kNotePoints);
  }
  return script;
}

// All of a panel that does not depend on its place on the page.
struct PreparedPanel {
  Axis horizontal;
  Axis vertical;
  std::string script;
  std::vector<std::string> layers;
  Legend legend;
};

PreparedPanel Prepare(LinePlot plot, const PanelShape& shape, Legend& shared_legend) {
  plot.y = FittedAxis(plot);
  PreparedPanel panel = {.horizontal = plot.swapped ? plot.y : plot.x,
                         .vertical = plot.swapped ? plot.x : plot.y};
  Legend& legend = plot.own_legend ? panel.legend : shared_legend;
  PanelLayers layers(legend);
  const SeriesAxes axes = {plot.x, plot.y, plot.swapped};
  for (const Series& rule : plot.at_y) layers.AddRule(rule, axes);
  for (const Series& rule : plot.at_x) layers.AddRule(rule, {plot.y, plot.x, !plot.swapped});
  for (int i = 0; i < std::ssize(plot.series); ++i) layers.Add(plot.series[i], i, axes);
  panel.script = absl::StrCat(layers.data(), PhaseNames(plot, shape, legend), Notes(plot, shape));
  panel.layers = layers.layers();
  return panel;
}

}  // namespace

Drawing Draw(const std::string& title, const std::vector<LinePlot>& panels) {
  PanelShape shape = {.width = panels.size() == 1 ? 4.6 : 3.6,
                      .height = panels.size() == 1 ? 3.2 : 2.8,
                      .right = 0.35,
                      .per_row = PanelsPerRow(panels.size())};
  const double legend_inches = shape.width + 2 * shape.right;
  Legend shared_legend;
  std::vector<PreparedPanel> prepared;
  for (const LinePlot& plot : panels) {
    const PreparedPanel& panel = prepared.emplace_back(Prepare(plot, shape, shared_legend));
    shape.left = std::max(shape.left, InchesBeside(panel.vertical));
    shape.below = std::max(shape.below, kInchesForAxis + panel.legend.HeightInches(legend_inches));
  }
  const double page_inches = shape.per_row * (shape.left + shape.width + shape.right);
  shape.footer = shared_legend.HeightInches(page_inches);

  Drawing drawing = StartDrawing(title, panels.size(), shape);
  drawing.script +=
      "set pointintervalbox 1e-6\n"  // or markers blot out short error bars; 0 means 1
      "set grid linetype 1 linewidth 0.5 linecolor '#e0e0e0'\n";
  for (int i = 0; i < std::ssize(panels); ++i) {
    PreparedPanel& panel = prepared[i];
    StartPanel(i, shape, panels[i].heading, panel.horizontal, panel.vertical, drawing);
    const auto [left, bottom] = PanelOrigin(i, shape, drawing);
    panel.legend.Place({left + shape.width / 2, bottom - kInchesForAxis}, legend_inches, drawing,
                       panel.layers);
    if (i == 0) {
      shared_legend.Place({page_inches / 2, shape.footer}, page_inches, drawing, panel.layers);
    }
    absl::StrAppend(&drawing.script, panel.script, "plot ", absl::StrJoin(panel.layers, ", "),
                    "\nunset label\n");
  }
  return drawing;
}

}  // namespace permea::cli
