#include "client/cli/figure/walk_scene.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <set>

#include "absl/types/span.h"

namespace permea::cli {
namespace {

using Interface = WalkSetting::Interface;
using walk_style::Mark;

// From here no two axes or diagonals of the cubic lattices line up.
constexpr double kAzimuth = 27 * std::numbers::pi / 180;
constexpr double kElevation = 21 * std::numbers::pi / 180;
// A wall or a ceiling is drawn this many bonds from the last layer that a walk may use.
constexpr double kClearance = 0.45;
// A walk in space is painted in so many slices, from back to front.
constexpr size_t kDepthSlices = 48;
// On a smaller scale, in inches for a bond, the vertices are not drawn.
constexpr double kSmallestScaleOfBeads = 0.035;

Canvas::Point Projected(const WalkSetting& setting, const SpacePoint& point) {
  const auto [x, y, z] = point;
  if (setting.flat) return {x, z};
  const double away = y * std::cos(kAzimuth) - x * std::sin(kAzimuth);
  return {x * std::cos(kAzimuth) + y * std::sin(kAzimuth),
          z * std::cos(kElevation) + away * std::sin(kElevation)};
}

double Nearness(const SpacePoint& point) {
  const auto [x, y, z] = point;
  return z * std::sin(kElevation) -
         (y * std::cos(kAzimuth) - x * std::sin(kAzimuth)) * std::cos(kElevation);
}

SpacePoint Between(const SpacePoint& from, const SpacePoint& to, double part) {
  return {std::lerp(from[0], to[0], part), std::lerp(from[1], to[1], part),
          std::lerp(from[2], to[2], part)};
}

Canvas::Colour Blended(Canvas::Colour from, Canvas::Colour to, double part) {
  Canvas::Colour blend = 0;
  for (const int shift : {0, 8, 16}) {
    blend |= std::lround(std::lerp(from >> shift & 255, to >> shift & 255, part)) << shift;
  }
  return blend;
}

// A box around a walk, with some room to spare.
struct Room {
  Room(const WalkSetting& setting, const PicturedWalk& walk) {
    for (const SpacePoint& vertex : walk.vertices) {
      for (int axis = 0; axis < 3; ++axis) {
        low[axis] = std::min(low[axis], vertex[axis]);
        high[axis] = std::max(high[axis], vertex[axis]);
      }
    }
    const double size = std::max({high[0] - low[0], high[1] - low[1], high[2] - low[2]});
    spare = 1 + 0.03 * size;
    // A ceiling that is far above the walk would only make the walk small.
    shows_ceiling = setting.ceiling.has_value() && *setting.ceiling <= high[2] + size + 2;
    if (shows_ceiling) high[2] = *setting.ceiling;
    for (int axis = 0; axis < 3; ++axis) {
      low[axis] -= spare;
      high[axis] += spare;
    }
  }

  std::vector<SpacePoint> Level(double z) const {
    return {{low[0], low[1], z}, {high[0], low[1], z}, {high[0], high[1], z}, {low[0], high[1], z}};
  }
  // Returns the outline of the part between two heights.
  std::vector<SpacePoint> Slab(double bottom, double top) const {
    return {{low[0], low[1], bottom}, {high[0], low[1], bottom}, {high[0], high[1], bottom},
            {high[0], high[1], top},  {low[0], high[1], top},    {low[0], low[1], top}};
  }

  SpacePoint low = {};
  SpacePoint high = {};
  double spare;
  bool shows_ceiling;
};

class Scene {
 public:
  Scene(const WalkSetting& setting, const PicturedWalk& walk, Canvas::Point origin, double scale,
        Canvas& canvas)
      : setting_(setting),
        walk_(walk),
        room_(setting, walk),
        origin_(origin),
        scale_(scale),
        revisits_(RevisitsOf(walk)),
        canvas_(canvas) {}

  void Paint(const PageBox& frame) {
    PaintBand(frame, frame.low.y, frame.high.y,
              setting_.has_sides ? walk_style::kUpperSolvent : 0xf6f7f8);
    if (setting_.flat) {
      PaintFlatSolvents(frame);
      PaintVertices([](int) { return true; });
    } else {
      PaintInSpace();
    }
    const double radius =
        setting_.letters.empty() ? std::max(0.045, 1.4 * BeadRadius()) : LetterRadius() + 0.035;
    walk_style::PaintMarks(Mark::kOrigin, {At(walk_.vertices.front())}, radius, canvas_);
    walk_style::PaintMarks(Mark::kEndpoint, {At(walk_.vertices.back())}, radius, canvas_);
    PaintLetters({0, Length()});
  }

 private:
  int Length() const { return static_cast<int>(walk_.vertices.size()) - 1; }
  double BondWidth() const { return std::max(0.007, (setting_.flat ? 0.2 : 0.16) * scale_); }
  double BeadRadius() const { return (setting_.flat ? 0.27 : 0.2) * scale_; }
  double LetterRadius() const { return 1.25 * BeadRadius(); }

  Canvas::Point At(const SpacePoint& point) const {
    const auto [x, y] = Projected(setting_, point);
    return {origin_.x + scale_ * x, origin_.y + scale_ * y};
  }

  void PaintBand(const PageBox& frame, double bottom, double top, Canvas::Colour colour) {
    canvas_.AddPolygon(
        {{frame.low.x, bottom}, {frame.high.x, bottom}, {frame.high.x, top}, {frame.low.x, top}},
        colour);
  }

  void PaintFace(const std::vector<SpacePoint>& corners, Canvas::Colour colour, double opacity) {
    std::vector<Canvas::Point> points;
    points.reserve(corners.size());
    for (const SpacePoint& corner : corners) points.push_back(At(corner));
    canvas_.AddPolygon(points, colour, opacity);
  }

  void PaintFlatSolvents(const PageBox& frame) {
    if (walk_.wall) {
      PaintBand(frame, frame.low.y, origin_.y - kClearance * scale_, walk_style::kWall);
    } else if (setting_.has_sides) {
      PaintBand(frame, frame.low.y, origin_.y, walk_style::kLowerSolvent);
    }
    const double ceiling = origin_.y + (setting_.ceiling.value_or(INFINITY) + kClearance) * scale_;
    if (ceiling < frame.high.y) PaintBand(frame, ceiling, frame.high.y, walk_style::kWall);
    if (setting_.interface == Interface::kNone) return;
    canvas_.AddLines(
        {{{frame.low.x, origin_.y}, {frame.high.x, origin_.y}, walk_style::kInterface}}, 0.009);
  }

  // The eye is above the interface, so that hides part of what lies below, and nothing else.
  void PaintInSpace() {
    if (walk_.wall) {
      PaintFace(room_.Slab(-room_.spare / 2, 0), walk_style::kWall, 1);
    } else if (setting_.has_sides) {
      PaintFace(room_.Slab(room_.low[2], 0), walk_style::kLowerSolvent, 1);
    }
    const auto is_under = [this](int vertex) {
      return setting_.interface == Interface::kPlane && walk_.vertices[vertex][2] < 0;
    };
    PaintVertices(is_under);
    if (setting_.interface == Interface::kPlane) PaintPlane();
    if (setting_.interface == Interface::kLine) {
      canvas_.AddLines(
          {{At({room_.low[0], 0, 0}), At({room_.high[0], 0, 0}), walk_style::kInterface}}, 0.015);
    }
    PaintVertices([&](int vertex) { return !is_under(vertex); });
    if (room_.shows_ceiling) {
      PaintFace(room_.Level(*setting_.ceiling + kClearance), walk_style::kWall, 0.3);
    }
  }

  // The shadow of what lies above the plane shows how high that is.
  void PaintPlane() {
    const std::vector<SpacePoint> corners = room_.Level(0);
    PaintFace(corners, 0xd9f0e6, walk_.wall ? 1 : 0.45);
    std::vector<Canvas::Line> shadow;
    for (int vertex = 0; vertex < Length(); ++vertex) {
      const SpacePoint& from = walk_.vertices[vertex];
      const SpacePoint& to = walk_.vertices[vertex + 1];
      if (from[2] + to[2] <= 0) continue;
      shadow.push_back({At({from[0], from[1], 0}), At({to[0], to[1], 0}), 0xb5cfc9});
    }
    canvas_.AddLines(shadow, BondWidth());
    std::vector<Canvas::Line> edges;
    for (size_t i = 0; i < corners.size(); ++i) {
      edges.push_back({At(corners[i]), At(corners[(i + 1) % 4]), walk_style::kInterface});
    }
    canvas_.AddLines(edges, 0.007);
  }

  template <typename Chosen>
  void PaintVertices(Chosen chosen) {
    std::vector<int> vertices;
    for (int vertex = 0; vertex <= Length(); ++vertex) {
      if (chosen(vertex)) vertices.push_back(vertex);
    }
    std::ranges::stable_sort(vertices, {}, [this](int i) { return Nearness(walk_.vertices[i]); });
    const size_t slice = setting_.flat ? vertices.size() : vertices.size() / kDepthSlices + 1;
    for (size_t first = 0; first < vertices.size(); first += slice) {
      PaintSlice(absl::MakeConstSpan(vertices).subspan(first, slice));
    }
  }

  // What is far away is paler.
  Canvas::Colour ColourOf(int vertex) const {
    const int side = walk_.sides[vertex];
    Canvas::Colour colour = side < 0 ? walk_style::kBelow : walk_style::kAbove;
    if (side == 0) colour = walk_style::kInterface;
    if (setting_.interface == Interface::kNone) colour = walk_style::kBelow;
    if (setting_.flat) return colour;
    const double farthest = Nearness({room_.low[0], room_.high[1], room_.low[2]});
    const double nearest = Nearness({room_.high[0], room_.low[1], room_.high[2]});
    const double part = (Nearness(walk_.vertices[vertex]) - farthest) / (nearest - farthest);
    return Blended(colour, walk_style::kPaper, std::clamp(1.1 * (0.7 - part), 0.0, 0.6));
  }

  // Returns the walk from the middle of the bond before a vertex to that of the bond after it. A
  // trail rounds its corners, so that one sees whether it touches or crosses itself.
  std::vector<SpacePoint> PathThrough(int vertex) const {
    const SpacePoint& here = walk_.vertices[vertex];
    const SpacePoint before = Between(here, walk_.vertices[std::max(0, vertex - 1)], 0.5);
    const SpacePoint after = Between(here, walk_.vertices[std::min(Length(), vertex + 1)], 0.5);
    if (revisits_.empty()) return {before, here, after};
    std::vector<SpacePoint> path;
    for (const double part : {0.0, 0.25, 0.5, 0.75, 1.0}) {
      path.push_back(Between(Between(before, here, part), Between(here, after, part), part));
    }
    return path;
  }

  // Each vertex has its half of every contact.
  void PaintContacts(const std::set<int>& vertices) {
    std::vector<Canvas::Line> lines;
    for (const auto& [first, second] : walk_.contacts) {
      const Canvas::Point middle = At(Between(walk_.vertices[first], walk_.vertices[second], 0.5));
      for (const int end : {first, second}) {
        if (!vertices.contains(end) || !revisits_.empty()) continue;
        lines.push_back({At(walk_.vertices[end]), middle, walk_style::kContact});
      }
    }
    canvas_.AddLines(lines, (setting_.flat ? 0.5 : 0.3) * BondWidth());
    std::vector<Canvas::Point> revisited;
    for (const int vertex : revisits_) {
      if (vertices.contains(vertex)) revisited.push_back(At(walk_.vertices[vertex]));
    }
    walk_style::PaintMarks(Mark::kRevisit, revisited, 1.3 * BeadRadius(), canvas_);
  }

  void PaintLetters(absl::Span<const int> vertices) {
    for (const char letter : {'H', 'P'}) {
      std::vector<Canvas::Point> places;
      for (const int vertex : vertices) {
        if (setting_.letters.empty() || setting_.letters[vertex] != letter) continue;
        places.push_back(At(walk_.vertices[vertex]));
      }
      walk_style::PaintMarks(letter == 'H' ? Mark::kLetterH : Mark::kLetterP, places,
                             LetterRadius(), canvas_);
    }
  }

  void PaintSlice(absl::Span<const int> vertices) {
    PaintContacts({vertices.begin(), vertices.end()});
    const bool has_beads = revisits_.empty() && scale_ >= kSmallestScaleOfBeads;
    std::vector<Canvas::Line> bonds;
    std::vector<Canvas::Disc> joints;
    for (const int vertex : vertices) {
      const Canvas::Colour colour = ColourOf(vertex);
      const std::vector<SpacePoint> path = PathThrough(vertex);
      for (size_t i = 1; i < path.size(); ++i) {
        bonds.push_back({At(path[i - 1]), At(path[i]), colour});
        if (scale_ >= BondWidth()) joints.push_back({At(path[i]), BondWidth() / 2, colour});
      }
      const bool adsorbed = walk_.sides[vertex] == 0 && setting_.interface != Interface::kNone;
      if (!has_beads && !(adsorbed && revisits_.empty())) continue;
      const Canvas::Point centre = At(walk_.vertices[vertex]);
      const double radius = std::max(BeadRadius(), 0.012);
      if (!setting_.flat)
        joints.push_back({centre, radius, Blended(colour, walk_style::kInk, 0.5)});
      joints.push_back({centre, setting_.flat ? radius : 0.82 * radius, colour});
    }
    canvas_.AddLines(bonds, BondWidth());
    canvas_.AddDiscs(joints);
    PaintLetters(vertices);
  }

  const WalkSetting& setting_;
  const PicturedWalk& walk_;
  const Room room_;
  const Canvas::Point origin_;
  const double scale_;
  const std::vector<int> revisits_;
  Canvas& canvas_;
};

}  // namespace

std::vector<int> RevisitsOf(const PicturedWalk& walk) {
  std::set<SpacePoint> visited;
  std::vector<int> revisits;
  for (int vertex = 0; vertex < std::ssize(walk.vertices); ++vertex) {
    if (!visited.insert(walk.vertices[vertex]).second) revisits.push_back(vertex);
  }
  return revisits;
}

PageBox ExtentOfScene(const WalkSetting& setting, const PicturedWalk& walk) {
  const Room room(setting, walk);
  PageBox box;
  const auto cover = [&](const SpacePoint& point, double margin) {
    const auto [x, y] = Projected(setting, point);
    box = {{std::min(box.low.x, x - margin), std::min(box.low.y, y - margin)},
           {std::max(box.high.x, x + margin), std::max(box.high.y, y + margin)}};
  };
  for (const SpacePoint& vertex : walk.vertices) cover(vertex, room.spare);
  if (room.shows_ceiling) cover({0, 0, *setting.ceiling}, room.spare);
  if (setting.flat || setting.interface == Interface::kNone) return box;
  const double top = room.shows_ceiling ? *setting.ceiling + kClearance : 0;
  for (const SpacePoint& corner : room.Slab(setting.has_sides ? room.low[2] : 0, top)) {
    cover(corner, room.spare / 2);
  }
  return box;
}

void PaintScene(const WalkSetting& setting, const PicturedWalk& walk, const PageBox& frame,
                Canvas::Point origin, double scale, Canvas& canvas) {
  Scene(setting, walk, origin, scale, canvas).Paint(frame);
}

void walk_style::PaintMarks(Mark mark, const std::vector<Canvas::Point>& places, double radius,
                            Canvas& canvas) {
  constexpr Canvas::Colour kYellow = 0xf0e442;
  constexpr double kPointsPerInch = 72;
  constexpr double kSmallestLetter = 4.5;
  std::vector<Canvas::Disc> discs;
  for (const Canvas::Point& place : places) {
    if (mark == Mark::kOrigin) {
      const auto [x, y] = place;
      const double r = 0.9 * radius;
      canvas.AddPolygon({{x - r, y - r}, {x + r, y - r}, {x + r, y + r}, {x - r, y + r}}, kInk);
      continue;
    }
    discs.push_back({place, radius, mark == Mark::kRevisit ? kContact : kInk});
    if (mark == Mark::kEndpoint) discs.push_back({place, radius - 0.01, kYellow});
    if (mark == Mark::kLetterP) discs.push_back({place, 0.84 * radius, kPaper});
  }
  canvas.AddDiscs(discs);
  const double size = 1.15 * radius * kPointsPerInch;
  if (size < kSmallestLetter) return;
  if (mark == Mark::kLetterH) canvas.AddText("H", places, size, Canvas::Align::kCentre, kPaper);
  if (mark == Mark::kLetterP) canvas.AddText("P", places, size, Canvas::Align::kCentre, kInk);
}

}  // namespace permea::cli
