#include "client/cli/figure/region_labels.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <set>

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"

namespace permea::cli {
namespace {

constexpr int kRasterSide = 100;
constexpr int kNamePoints = 9;
constexpr double kNameLineInches = 0.16;
constexpr double kInchesAroundName = 0.04;
constexpr double kAmpleMarginInches = 0.3;

// Returns the name in each cell of a raster over the panel, row by row.
std::vector<std::string> Rasterise(const Regions& regions) {
  std::vector<std::string> names;
  for (int row = 0; row < kRasterSide; ++row) {
    for (int column = 0; column < kRasterSide; ++column) {
      names.push_back(regions.name_at({(column + 0.5) / kRasterSide, (row + 0.5) / kRasterSide}));
    }
  }
  for (const std::vector<PlanePoint>& line : regions.lines) {
    for (size_t i = 1; i < line.size(); ++i) {
      for (int step = 0; step <= 2 * kRasterSide; ++step) {
        const double x = std::lerp(line[i - 1].x, line[i].x, 0.5 * step / kRasterSide);
        const double y = std::lerp(line[i - 1].y, line[i].y, 0.5 * step / kRasterSide);
        if (!(x >= 0 && x < 1 && y >= 0 && y < 1)) continue;
        names[static_cast<int>(y * kRasterSide) * kRasterSide + static_cast<int>(x * kRasterSide)]
            .clear();
      }
    }
  }
  return names;
}

// Finds room for a box in one region.
class RoomFinder {
 public:
  RoomFinder(const Regions& regions, const std::vector<std::string>& raster,
             const std::string& name)
      : across_(kRasterSide / regions.width_inches),
        up_(kRasterSide / regions.height_inches),
        counts_(kRasterSide + 1) {
    for (int row = 0; row < kRasterSide; ++row) {
      int in_row = 0;
      for (int column = 0; column < kRasterSide; ++column) {
        in_row += raster[row * kRasterSide + column] == name ? 1 : 0;
        counts_[row + 1][column + 1] = counts_[row][column + 1] + in_row;
      }
    }
  }

  // Returns the centre of the box, if it fits at all: the middle one of the places where it has an
  // ample margin, or else the widest.
  std::optional<PlanePoint> Find(double width_inches, double height_inches) const {
    std::vector<PlanePoint> best;
    for (int step = 0; step < kAmpleMarginInches * across_; ++step) {
      const double margins = 2 * (kInchesAroundName + step / across_);
      std::vector<PlanePoint> centres = Centres(std::lround((width_inches + margins) * across_),
                                                std::lround((height_inches + margins) * up_));
      if (centres.empty()) break;
      best = std::move(centres);
    }
    if (best.empty()) return std::nullopt;
    PlanePoint mean;
    for (const auto& [x, y] : best) mean = {mean.x + x / best.size(), mean.y + y / best.size()};
    return std::ranges::min(
        best, {}, [&](PlanePoint at) { return std::hypot(at.x - mean.x, at.y - mean.y); });
  }

 private:
  // Returns the centres of all boxes of this many cells that lie in the region.
  std::vector<PlanePoint> Centres(int columns, int rows) const {
    std::vector<PlanePoint> centres;
    for (int y = 0; y + rows <= kRasterSide; ++y) {
      for (int x = 0; x + columns <= kRasterSide; ++x) {
        const int inside = counts_[y + rows][x + columns] - counts_[y][x + columns] -
                           counts_[y + rows][x] + counts_[y][x];
        if (inside < columns * rows) continue;
        centres.push_back({(x + 0.5 * columns) / kRasterSide, (y + 0.5 * rows) / kRasterSide});
      }
    }
    return centres;
  }

  double across_;  // cells in an inch
  double up_;
  // The region's cells below each row and to the left of each column.
  std::vector<std::array<int, kRasterSide + 1>> counts_;
};

// Returns the command that writes these lines into the region, or "" if they do not fit.
std::string WriteInto(const RoomFinder& room, const std::vector<std::string>& lines, bool rotated) {
  double width = 0;
  for (const std::string& line : lines) {
    // Small letters are narrower than the digits by which text is measured.
    width = std::max(width, 0.9 * TextInches(line, kNamePoints, /*verbatim=*/true));
  }
  const double height = kNameLineInches * lines.size();
  const std::optional<PlanePoint> centre =
      rotated ? room.Find(height, width) : room.Find(width, height);
  if (!centre) return "";
  const std::string text =
      absl::StrJoin(lines, R"(."\n".)",
                    [](std::string* out, const std::string& line) { *out += GnuplotString(line); });
  // gnuplot puts the first line at the given place.
  return absl::StrFormat(
      "set label %s at graph %f, graph %f center front boxed noenhanced font ',%d' "
      "offset 0, %f rotate by %d\n",
      text, centre->x, centre->y, kNamePoints, 0.4 * (lines.size() - 1), rotated ? 90 : 0);
}

// Tries the name on one line, then broken at its commas, at its hyphens too, and then up the page.
std::string WriteName(const RoomFinder& room, const std::string& name) {
  const std::string at_commas = absl::StrReplaceAll(name, {{", ", ",\n"}});
  for (const std::string& broken :
       {name, at_commas, absl::StrReplaceAll(at_commas, {{"-", "-\n"}})}) {
    std::string script = WriteInto(room, absl::StrSplit(broken, '\n'), /*rotated=*/false);
    if (!script.empty()) return script;
  }
  return WriteInto(room, {name}, /*rotated=*/true);
}

}  // namespace

std::string LabelRegions(const Regions& regions, Legend& legend) {
  const std::vector<std::string> raster = Rasterise(regions);
  std::string script = "set style textbox opaque fillcolor 'white' noborder margins 1, 1\n";
  char letter = 'A';
  for (const std::string& name : std::set(raster.begin(), raster.end())) {
    if (name.empty()) continue;
    const RoomFinder room(regions, raster, name);
    std::string label = WriteName(room, name);
    // A letter is narrow enough for a sliver, so it must have the room of a square.
    if (label.empty() && room.Find(kNameLineInches, kNameLineInches)) {
      label = WriteInto(room, {std::string(1, letter)}, /*rotated=*/false);
      legend.Add(absl::StrFormat("%c: %s", letter++, name), "points pointsize 0", "white");
    }
    script += label;
  }
  return script;
}

}  // namespace permea::cli
