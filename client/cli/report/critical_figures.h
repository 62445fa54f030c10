// The figures of `permea critical` along one line through the phase diagram.
#ifndef PERMEA_CLIENT_CLI_REPORT_CRITICAL_FIGURES_H_
#define PERMEA_CLIENT_CLI_REPORT_CRITICAL_FIGURES_H_

#include <string>

#include "absl/status/statusor.h"
#include "client/cli/report/critical_panels.h"

namespace permea::cli {

struct AnalysedLine {
  const v1::Description& description;
  const v1::FindCriticalPointsRequest& request;
  const v1::FindCriticalPointsResponse& response;
};

// A figure leaves out the panels that would be empty, and so may have none.
using FigureOfLine = CriticalFigure (*)(const AnalysedLine& line);

// Parses "exponents", "extrapolation", "scaling" or "collapse".
absl::StatusOr<FigureOfLine> ParseFigureOfLine(const std::string& name);

// Draws the collapse if there is one, and else what suits the order of the transition.
CriticalFigure UsualFigure(const AnalysedLine& line);

}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_REPORT_CRITICAL_FIGURES_H_
