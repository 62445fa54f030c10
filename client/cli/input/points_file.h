// A table of weights as people save one. docs/points.md lists the forms.
//
// Whatever could be read in two ways is refused, so a row is never skipped or misread in silence.
// As in values.h, only the form is checked: whether a number is a weight is for the service to say.
#ifndef PERMEA_CLIENT_CLI_INPUT_POINTS_FILE_H_
#define PERMEA_CLIENT_CLI_INPUT_POINTS_FILE_H_

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "client/cli/input/table_header.h"
#include "client/cli/input/text_lines.h"

namespace permea::cli {

inline constexpr size_t kMostRows = 10'000'000;

struct PointsFile {
  // The columns of weights, by name. There is at least one. Each has a finite number for every row.
  std::map<std::string, std::vector<double>> weights;
  std::vector<int64_t> lines;  // where each row starts; at least one
  std::vector<std::string> other_columns;
};

// Fails as the source does, or with kInvalidArgument and the line, the cause and the remedy. The
// last two arguments are those of WantedColumns.
absl::StatusOr<PointsFile> ReadPointsFile(TextLines::Source source,
                                          const std::vector<std::string>& weight_names,
                                          std::function<void(TableHeader&)> narrow = nullptr);

}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_INPUT_POINTS_FILE_H_
