#include "client/cli/figure/canvas.h"

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"

namespace permea::cli {
namespace {

// FigureFiles gives gnuplot's unit of width this size in every format.
constexpr double kInchesPerLineWidth = 0.0105;
constexpr double kInchesForTitle = 0.42;

}  // namespace

void Canvas::AddLayer(const std::string& rows, const std::string& style) {
  if (rows.empty()) return;
  const std::string name = absl::StrCat("$layer", layers_.size());
  absl::StrAppend(&data_, name, " << END\n", rows, "END\n");
  layers_.push_back(absl::StrCat(name, " using ", style, " notitle"));
}

void Canvas::AddPolygon(const std::vector<Point>& corners, Colour colour, double opacity) {
  std::string rows;
  for (const Point& corner : corners) {
    absl::StrAppendFormat(&rows, "%.4f %.4f\n", corner.x, corner.y);
  }
  AddLayer(rows, absl::StrFormat("1:2 with filledcurves closed fillcolor rgb '#%06x' "
                                 "fillstyle transparent solid %.2f noborder",
                                 colour, opacity));
}

void Canvas::AddLines(const std::vector<Line>& lines, double width) {
  std::string rows;
  for (const auto& [from, to, colour] : lines) {
    absl::StrAppendFormat(&rows, "%.4f %.4f %.4f %.4f %d\n", from.x, from.y, to.x - from.x,
                          to.y - from.y, colour);
  }
  AddLayer(rows,
           absl::StrFormat("1:2:3:4:5 with vectors nohead linewidth %.3f linecolor rgb variable",
                           width / kInchesPerLineWidth));
}

void Canvas::AddDiscs(const std::vector<Disc>& discs) {
  std::string rows;
  for (const auto& [centre, radius, colour] : discs) {
    absl::StrAppendFormat(&rows, "%.4f %.4f %.4f %d\n", centre.x, centre.y, radius, colour);
  }
  AddLayer(rows, "1:2:3:4 with circles linecolor rgb variable fillstyle solid noborder");
}

void Canvas::AddText(const std::string& label, const std::vector<Point>& places, double size,
                     Align align, Colour colour) {
  std::string rows;
  for (const Point& place : places) absl::StrAppendFormat(&rows, "%.4f %.4f\n", place.x, place.y);
  AddLayer(rows, absl::StrFormat("1:2:(%s) with labels %s font ',%.1f' textcolor rgb '#%06x'",
                                 GnuplotString(label), align == Align::kLeft ? "left" : "center",
                                 size, colour));
}

Drawing Canvas::Finish(const std::string& title, double width, double height) const {
  Drawing drawing = {.width_inches = width,
                     .height_inches = height + (title.empty() ? 0.05 : kInchesForTitle)};
  drawing.script = absl::StrFormat(
      "set multiplot\n"
      "set label 1 %s at %f, %f center noenhanced\n"
      "unset border\nunset tics\nunset key\nset margins 0, 0, 0, 0\n"
      "set xrange [0:%f]\nset yrange [0:%f]\n"
      "%splot %s\n",
      GnuplotString(title), width / 2, height + kInchesForTitle / 2, width, drawing.height_inches,
      data_, absl::StrJoin(layers_, ", "));
  return drawing;
}

}  // namespace permea::cli
