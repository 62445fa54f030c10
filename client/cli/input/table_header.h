// A line that names weights, and how the rows below it are cut into cells.
#ifndef PERMEA_CLIENT_CLI_INPUT_TABLE_HEADER_H_
#define PERMEA_CLIENT_CLI_INPUT_TABLE_HEADER_H_

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "client/cli/input/cells.h"

namespace permea::cli {

// Returns whether a line starts with #.
bool IsComment(absl::string_view line);

struct TableHeader;

// The columns that are read from a table.
struct WantedColumns {
  // These match in either letter case. "temperature" also matches a capital T, since t counts
  // turns.
  std::vector<std::string> names;
  // If there is one, it may take some of the weights out of a header again.
  std::function<void(TableHeader&)> narrow;
};

struct TableHeader {
  struct Weight {
    std::string name;
    size_t column = 0;
    bool operator==(const Weight&) const = default;
  };

  // Returns nothing unless the line names a wanted column. It may be a comment.
  static std::optional<TableHeader> Parse(absl::string_view text, int64_t line,
                                          const WantedColumns& wanted);

  // Returns this header, with the separator and the index column that its first row turns out to
  // have.
  TableHeader FittedTo(absl::string_view row) const;

  // Returns one cell for each name. Fails if the row's cells cannot be matched to the names.
  absl::StatusOr<std::vector<std::string>> Match(absl::string_view row) const;

  bool IsWeight(size_t column) const;

  int64_t line = 0;
  bool commented = false;
  size_t indent = 0;
  Separator separator = Separator::kComma;
  std::vector<std::string> names;  // empty for a column without one
  std::vector<Weight> weights;     // from left to right
};

}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_INPUT_TABLE_HEADER_H_
