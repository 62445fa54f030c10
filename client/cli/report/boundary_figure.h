// The figure of a boundary that `permea critical` has traced.
#ifndef PERMEA_CLIENT_CLI_REPORT_BOUNDARY_FIGURE_H_
#define PERMEA_CLIENT_CLI_REPORT_BOUNDARY_FIGURE_H_

#include <vector>

#include "absl/status/statusor.h"
#include "client/cli/connection/invocation.h"
#include "client/cli/report/conditions.h"
#include "client/cli/report/critical_panels.h"

namespace permea::cli {

// Draws the preferred critical weight of each line that has one, against the second weight. It asks
// the service for the phases on either side, unless --no-phases is given, and for the boundaries of
// directed walks if --boundaries is.
absl::StatusOr<CriticalFigure> BoundaryFigure(
    Invocation& invocation, const v1::Description& description, const Conditions& conditions,
    const v1::FindCriticalPointsRequest& request,
    const std::vector<v1::FindCriticalPointsResponse>& lines);

}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_REPORT_BOUNDARY_FIGURE_H_
