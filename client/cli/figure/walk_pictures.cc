#include "client/cli/figure/walk_pictures.h"

#include <algorithm>
#include <cmath>
#include <functional>

#include "absl/strings/str_cat.h"

namespace permea::cli {
namespace {

// All in inches.
constexpr double kWidestRow = 10;
constexpr double kNarrowestRow = 5.5;
constexpr double kPanelGap = 0.12;
constexpr double kHeadingHeight = 0.24;
constexpr double kLegendRowHeight = 0.26;
constexpr double kLargestBond = 0.4;
constexpr double kLowestPanel = 0.8;

// In points.
constexpr double kSmallPrint = 9;
constexpr double kTitlePrint = 11;

struct PanelRow {
  std::vector<size_t> panels;
  std::vector<double> widths;
  double width = -kPanelGap;
  // These two are in inches from the origins, which are level.
  double low = -kLowestPanel / 8;
  double high = 0;

  double height() const { return std::max(kLowestPanel, high - low); }
};

struct PanelLayout {
  double scale;
  std::vector<PanelRow> rows;
  double width = kNarrowestRow;
  double height = 0;
};

PanelLayout LayOutPanels(const std::vector<PicturedWalk>& walks,
                         const std::vector<PageBox>& extents, double scale, size_t most_in_a_row) {
  PanelLayout layout = {scale};
  for (size_t i = 0; i < walks.size(); ++i) {
    if (i % most_in_a_row == 0) layout.rows.emplace_back();
    PanelRow& row = layout.rows.back();
    row.panels.push_back(i);
    row.widths.push_back(
        std::max(scale * extents[i].width(), TextInches(walks[i].heading, kSmallPrint)));
    row.width += kPanelGap + row.widths.back();
    row.low = std::min(row.low, scale * extents[i].low.y);
    row.high = std::max(row.high, scale * extents[i].high.y);
  }
  for (const PanelRow& row : layout.rows) {
    layout.width = std::max(layout.width, row.width);
    layout.height += kHeadingHeight + row.height();
  }
  return layout;
}

// Returns the layout on the largest scale that fits a page, whose height grows with the panels.
PanelLayout BestLayout(const std::vector<PicturedWalk>& walks,
                       const std::vector<PageBox>& extents) {
  const double tallest = std::max(4.2, 2.1 * std::sqrt(walks.size()));
  for (double scale = kLargestBond; scale > 1e-5; scale *= 0.97) {
    for (size_t rows = 1; rows <= walks.size(); ++rows) {
      PanelLayout layout = LayOutPanels(walks, extents, scale, (walks.size() + rows - 1) / rows);
      if (layout.width > kWidestRow || layout.height > tallest) continue;
      // One row is worth a somewhat smaller scale.
      const double width = LayOutPanels(walks, extents, scale, walks.size()).width;
      if (rows == 1 || width > 1.6 * kWidestRow) return layout;
      return LayOutPanels(walks, extents, scale * std::min(1.0, kWidestRow / width), walks.size());
    }
  }
  return LayOutPanels(walks, extents, 1e-5, 1);
}

struct LegendEntry {
  std::string label;
  std::function<void(Canvas::Point, Canvas&)> paint;
  double symbol_width = 0.2;

  double width() const { return symbol_width + TextInches(label, kSmallPrint) + 0.22; }
};

LegendEntry LineEntry(const std::string& label, Canvas::Colour colour, double thickness,
                      double length = 0.2) {
  return {label,
          [=](Canvas::Point at, Canvas& canvas) {
            canvas.AddLines({{{at.x - length / 2, at.y}, {at.x + length / 2, at.y}, colour}},
                            thickness);
          },
          length};
}

// A solvent is shown with a vertex that lies in it.
LegendEntry SolventEntry(const std::string& label, LegendEntry solvent, Canvas::Colour vertex) {
  return {label, [solvent = std::move(solvent), vertex](Canvas::Point at, Canvas& canvas) {
            solvent.paint(at, canvas);
            canvas.AddDiscs({{at, 0.035, vertex}});
          }};
}

LegendEntry MarkEntry(const std::string& label, walk_style::Mark mark) {
  return {label,
          [mark](Canvas::Point at, Canvas& canvas) {
            walk_style::PaintMarks(mark, {at}, 0.05, canvas);
          },
          0.1};
}

std::vector<LegendEntry> LegendOfWalks(const WalkSetting& setting,
                                       const std::vector<PicturedWalk>& walks, double scale) {
  namespace style = walk_style;
  constexpr double kSwatch = 0.15;
  const auto any = [&](auto test) { return std::ranges::any_of(walks, test); };
  std::vector<LegendEntry> legend = {MarkEntry("origin", style::Mark::kOrigin),
                                     MarkEntry("endpoint", style::Mark::kEndpoint)};
  if (setting.has_sides) {
    legend.push_back(
        SolventEntry("above", LineEntry("", style::kUpperSolvent, kSwatch), style::kAbove));
  }
  if (setting.interface != WalkSetting::Interface::kNone) {
    legend.push_back(
        SolventEntry("interface", LineEntry("", style::kInterface, 0.009), style::kInterface));
  }
  if (setting.has_sides && any([](const PicturedWalk& walk) { return !walk.wall; })) {
    legend.push_back(
        SolventEntry("below", LineEntry("", style::kLowerSolvent, kSwatch), style::kBelow));
  }
  const bool wall = any([](const PicturedWalk& walk) { return walk.wall; });
  if (wall || setting.ceiling.has_value()) {
    const char* with_wall = setting.ceiling.has_value() ? "wall, ceiling" : "wall";
    legend.push_back(LineEntry(wall ? with_wall : "ceiling", style::kWall, kSwatch));
  }
  if (!setting.letters.empty()) {
    legend.push_back(MarkEntry("H", style::Mark::kLetterH));
    legend.push_back(MarkEntry("P", style::Mark::kLetterP));
  }
  if (any([](const PicturedWalk& walk) { return !RevisitsOf(walk).empty(); })) {
    legend.push_back(MarkEntry("revisit", style::Mark::kRevisit));
  } else if (any([](const PicturedWalk& walk) { return !walk.contacts.empty(); })) {
    legend.push_back(LineEntry("contact", style::kContact, 0.02));
  }
  const int bonds = static_cast<int>(std::max(1.0, RoundStep(1.8 / scale)));
  legend.push_back(LineEntry(absl::StrCat(bonds, bonds == 1 ? " bond" : " bonds"), style::kInk,
                             0.012, bonds * scale));
  return legend;
}

// Paints it in centred rows of about equal length at the foot of the page, and returns its height.
double PaintLegend(const std::vector<LegendEntry>& legend, double page_width, Canvas& canvas) {
  double total = 0;
  for (const LegendEntry& entry : legend) total += entry.width();
  const size_t rows = static_cast<size_t>(total / page_width) + 1;
  const size_t in_a_row = (legend.size() + rows - 1) / rows;
  const double height = static_cast<double>(rows) * kLegendRowHeight + kPanelGap;
  double y = height - kPanelGap / 2 - kLegendRowHeight / 2;
  for (size_t first = 0; first < legend.size(); first += in_a_row, y -= kLegendRowHeight) {
    const size_t end = std::min(legend.size(), first + in_a_row);
    double x = page_width / 2 + 0.1;
    for (size_t i = first; i < end; ++i) x -= legend[i].width() / 2;
    for (size_t i = first; i < end; x += legend[i++].width()) {
      legend[i].paint({x + legend[i].symbol_width / 2, y}, canvas);
      canvas.AddText(legend[i].label, {{x + legend[i].symbol_width + 0.06, y}}, kSmallPrint,
                     Canvas::Align::kLeft);
    }
  }
  return height;
}

}  // namespace

Drawing Draw(const std::string& title, const WalkSetting& setting,
             const std::vector<PicturedWalk>& walks) {
  std::vector<PageBox> extents;
  // The interfaces of a row are level. Walks in the bulk or in space are centred instead, by
  // lowering them.
  std::vector<double> lowered;
  for (const PicturedWalk& walk : walks) {
    PageBox& extent = extents.emplace_back(ExtentOfScene(setting, walk));
    const bool centred = !setting.flat || setting.interface == WalkSetting::Interface::kNone;
    lowered.push_back(centred ? (extent.low.y + extent.high.y) / 2 : 0);
    extent.low.y -= lowered.back();
    extent.high.y -= lowered.back();
  }
  const PanelLayout layout = BestLayout(walks, extents);
  const double title_width = TextInches(title, kTitlePrint, /*verbatim=*/true);
  const double width = std::max(layout.width, std::min(title_width, 2 * kWidestRow));

  Canvas canvas;
  const double page_width = width + 2 * kPanelGap;
  const double page_height =
      PaintLegend(LegendOfWalks(setting, walks, layout.scale), page_width, canvas) + layout.height;
  double top = page_height;
  for (const PanelRow& row : layout.rows) {
    top -= kHeadingHeight;
    const double spare = (width - row.width) / static_cast<double>(row.panels.size());
    double left = kPanelGap;
    for (size_t i = 0; i < row.panels.size(); ++i) {
      const PicturedWalk& walk = walks[row.panels[i]];
      const PageBox& extent = extents[row.panels[i]];
      const PageBox frame = {{left, top - row.height()}, {left + row.widths[i] + spare, top}};
      const Canvas::Point origin = {
          left + frame.width() / 2 - layout.scale * (extent.low.x + extent.high.x) / 2,
          top - (row.height() + row.low + row.high) / 2 - layout.scale * lowered[row.panels[i]]};
      PaintScene(setting, walk, frame, origin, layout.scale, canvas);
      canvas.AddText(walk.heading, {{left, top + 0.1}}, kSmallPrint, Canvas::Align::kLeft);
      left = frame.high.x + kPanelGap;
    }
    top -= row.height();
  }
  return canvas.Finish(title, page_width, page_height);
}

}  // namespace permea::cli
