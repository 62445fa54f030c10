// The flags that change a figure's looks and none of its data.
#ifndef PERMEA_CLIENT_CLI_REPORT_FIGURE_FLAGS_H_
#define PERMEA_CLIENT_CLI_REPORT_FIGURE_FLAGS_H_

#include <vector>

#include "absl/status/status.h"
#include "client/cli/figure/heat_maps.h"
#include "client/cli/figure/line_plots.h"
#include "client/cli/input/command.h"

namespace permea::cli {

inline constexpr const char* kFigureHeading = "The figure";

// Returns --title, --x-label and --y-label.
std::vector<Flag> TextFlags();
// Returns the flags of a figure in the plane of two variables.
std::vector<Flag> PlaneFlags();

// These apply --swap-axes, and then --x-label and --y-label. Line plots take one label for all
// panels, or one for each.
absl::Status Restyle(const Arguments& arguments, HeatMaps& figure);
absl::Status Restyle(const Arguments& arguments, std::vector<LinePlot>& panels);

// Says that a figure lacks the names of its phases, because the server gave none.
void TellOfUnnamedPhases();

}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_REPORT_FIGURE_FLAGS_H_
