// The figures of `permea critical`: panels, and the same points as rows of data.
#ifndef PERMEA_CLIENT_CLI_REPORT_CRITICAL_FIGURES_H_
#define PERMEA_CLIENT_CLI_REPORT_CRITICAL_FIGURES_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "client/cli/figure/line_plots.h"
#include "client/cli/output/rows.h"
#include "permea/v1/critical.pb.h"
#include "permea/v1/description.pb.h"
#include "permea/v1/directed.pb.h"

namespace permea::cli {

struct CriticalFigure {
  static std::vector<Field> Fields();

  std::vector<LinePlot> panels;
  std::vector<Row> rows;
};

using FigureOfLine = CriticalFigure (*)(const v1::Description& description,
                                        const v1::FindCriticalPointsRequest& request,
                                        const v1::FindCriticalPointsResponse& line);

// Parses "exponents", "extrapolation" or "scaling".
absl::StatusOr<FigureOfLine> ParseFigureOfLine(const std::string& name);

// Returns the plane that a traced boundary is drawn in: the second weight across, the first up the
// page. `line` is any of the responses.
v1::TraceDirectedBoundariesRequest PlaneOfBoundary(const v1::FindCriticalPointsRequest& request,
                                                   const v1::FindCriticalPointsResponse& line);

// Draws the preferred critical weight of each line that has one, under the `directed` boundaries.
CriticalFigure BoundaryFigure(const v1::FindCriticalPointsRequest& request,
                              const std::vector<v1::FindCriticalPointsResponse>& lines,
                              const v1::TraceDirectedBoundariesResponse& directed);

}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_REPORT_CRITICAL_FIGURES_H_
