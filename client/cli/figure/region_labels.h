// Writes the names of phases into the regions of a panel that they fill.
#ifndef PERMEA_CLIENT_CLI_FIGURE_REGION_LABELS_H_
#define PERMEA_CLIENT_CLI_FIGURE_REGION_LABELS_H_

#include <functional>
#include <string>
#include <vector>

#include "client/cli/figure/drawing.h"
#include "client/cli/figure/legend.h"

namespace permea::cli {

// Coordinates run from 0 to 1 over the panel.
struct Regions {
  double width_inches = 0;
  double height_inches = 0;
  std::function<std::string(PlanePoint)> name_at;  // "" where no name may stand
  std::vector<std::vector<PlanePoint>> lines;      // which no name may cover
};

// Returns the commands that put each name where it has the most room, on a white ground. They hold
// for every later panel too. A region that is too small for its name gets a letter, which is
// explained in `legend`, and a sliver gets nothing.
std::string LabelRegions(const Regions& regions, Legend& legend);

}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_FIGURE_REGION_LABELS_H_
