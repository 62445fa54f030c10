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

struct PlanePoint {
  double x = 0;
  double y = 0;
};

struct HeatMaps {
  std::string title;
  Axis x;
  Axis y;
  int columns = 0;  // points along x; both axes have at least 2
  std::vector<HeatMap> panels;
  std::vector<bool> reliable;  // other points are hatched
  std::vector<std::vector<PlanePoint>> lines;
  std::string lines_label;
};

Drawing Draw(const HeatMaps& figure);

}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_FIGURE_HEAT_MAPS_H_
