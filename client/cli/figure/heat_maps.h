// A phase diagram: quantities over a plane of two weights, a panel each.
#ifndef PERMEA_CLIENT_CLI_FIGURE_HEAT_MAPS_H_
#define PERMEA_CLIENT_CLI_FIGURE_HEAT_MAPS_H_

#include <string>
#include <vector>

#include "client/cli/figure/drawing.h"

namespace permea::cli {

// Values lie on a grid that is even along both axes and includes their ends, with x fastest.
struct HeatMap {
  std::string label;
  std::vector<double> values;
  bool logarithmic = false;  // colours show ln(value), and 0 has the lowest colour
};

struct BoundaryLine {
  std::string label;
  bool dashed = false;
  std::vector<PlanePoint> points;
};

struct HeatMaps {
  std::string title;
  Axis x;
  Axis y;
  int columns = 0;  // points along x; both axes have at least 2
  std::vector<HeatMap> panels;
  std::vector<bool> reliable;  // other points are hatched
  std::vector<BoundaryLine> lines;
  std::vector<std::string> phases;  // the name at each point, or no names at all
};

// Returns the same figure with x up the page and y across it.
HeatMaps WithAxesSwapped(HeatMaps figure);

Drawing Draw(const HeatMaps& figure);

}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_FIGURE_HEAT_MAPS_H_
