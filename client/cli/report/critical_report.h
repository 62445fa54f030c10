// The findings of `permea critical` as rows.
#ifndef PERMEA_CLIENT_CLI_REPORT_CRITICAL_REPORT_H_
#define PERMEA_CLIENT_CLI_REPORT_CRITICAL_REPORT_H_

#include <vector>

#include "absl/status/status.h"
#include "client/cli/output/rows.h"
#include "permea/v1/critical.pb.h"

namespace permea::cli {

// Prints the findings of one line, and the order of its transition. A table that has a critical
// weight leaves out the findings without a number, unless `every_finding` is set.
absl::Status PrintFindings(const v1::FindCriticalPointsResponse& line, bool every_finding,
                           Format format);

// Prints the findings of each line of a boundary: every one, or else the preferred one and those of
// a data collapse.
absl::Status PrintBoundary(const std::vector<v1::FindCriticalPointsResponse>& lines,
                           bool every_finding, Format format);

}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_REPORT_CRITICAL_REPORT_H_
