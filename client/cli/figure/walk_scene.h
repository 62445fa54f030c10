// One walk among its solvents and walls: flat in two dimensions, and seen from above and aside in
// three.
#ifndef PERMEA_CLIENT_CLI_FIGURE_WALK_SCENE_H_
#define PERMEA_CLIENT_CLI_FIGURE_WALK_SCENE_H_

#include <array>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "client/cli/figure/canvas.h"

namespace permea::cli {

// In bonds, with the height last. A walk in two dimensions has 0 in the middle.
using SpacePoint = std::array<double, 3>;

// What all walks of a picture share.
struct WalkSetting {
  bool flat = true;
  enum class Interface { kNone, kLine, kPlane };
  Interface interface = Interface::kNone;
  bool has_sides = false;  // whether the interface lies between two solvents
  std::optional<double> ceiling;
  std::string letters;  // H or P for each vertex; empty without a sequence
};

struct PicturedWalk {
  std::string heading;  // a label
  std::vector<SpacePoint> vertices;
  std::vector<int> sides;  // -1 below the interface, 0 in it, and 1 elsewhere
  std::vector<std::pair<int, int>> contacts;
  bool wall = false;
};

// Returns the vertices that lie where an earlier one does. Only a trail has any.
std::vector<int> RevisitsOf(const PicturedWalk& walk);

struct PageBox {
  Canvas::Point low;
  Canvas::Point high;

  double width() const { return high.x - low.x; }
  double height() const { return high.y - low.y; }
};

// Returns what a scene covers, in bonds from the walk's origin.
PageBox ExtentOfScene(const WalkSetting& setting, const PicturedWalk& walk);

// Fills `frame`, with the walk's origin at `origin`, and bonds of `scale` inches.
void PaintScene(const WalkSetting& setting, const PicturedWalk& walk, const PageBox& frame,
                Canvas::Point origin, double scale, Canvas& canvas);

// The colours and marks that the legend repeats. The strong ones are those of Okabe and Ito.
namespace walk_style {

inline constexpr Canvas::Colour kUpperSolvent = 0xfdf5e6;
inline constexpr Canvas::Colour kLowerSolvent = 0xd3e8f6;
inline constexpr Canvas::Colour kWall = 0xb4b9bf;
inline constexpr Canvas::Colour kInterface = 0x009e73;
inline constexpr Canvas::Colour kAbove = 0xd55e00;
inline constexpr Canvas::Colour kBelow = 0x0072b2;
inline constexpr Canvas::Colour kInk = 0x2b3440;
inline constexpr Canvas::Colour kContact = 0xe08fbd;
inline constexpr Canvas::Colour kPaper = 0xffffff;

enum class Mark { kOrigin, kEndpoint, kRevisit, kLetterH, kLetterP };
void PaintMarks(Mark mark, const std::vector<Canvas::Point>& places, double radius, Canvas& canvas);

}  // namespace walk_style
}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_FIGURE_WALK_SCENE_H_
