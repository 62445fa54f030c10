// A page of plain shapes, which are painted in the order in which they are added. All lengths are
// in inches, from the lower left corner.
#ifndef PERMEA_CLIENT_CLI_FIGURE_CANVAS_H_
#define PERMEA_CLIENT_CLI_FIGURE_CANVAS_H_

#include <cstdint>
#include <string>
#include <vector>

#include "client/cli/figure/drawing.h"

namespace permea::cli {

class Canvas {
 public:
  using Colour = uint32_t;  // 0xRRGGBB
  struct Point {
    double x = 0;
    double y = 0;
  };
  struct Line {
    Point from;
    Point to;
    Colour colour;
  };
  struct Disc {
    Point centre;
    double radius;
    Colour colour;
  };
  enum class Align { kLeft, kCentre };

  void AddPolygon(const std::vector<Point>& corners, Colour colour, double opacity = 1);
  void AddLines(const std::vector<Line>& lines, double width);
  void AddDiscs(const std::vector<Disc>& discs);
  // Writes one label at each of some places. Its size is in points.
  void AddText(const std::string& label, const std::vector<Point>& places, double size, Align align,
               Colour colour = 0);

  // Puts the title above a page of this size.
  Drawing Finish(const std::string& title, double width, double height) const;

 private:
  void AddLayer(const std::string& rows, const std::string& style);

  std::string data_;
  std::vector<std::string> layers_;
};

}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_FIGURE_CANVAS_H_
