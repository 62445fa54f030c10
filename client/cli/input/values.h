// The values that flags take: numbers, durations, lists and grids.
//
// Each function reads the whole text or fails with kInvalidArgument, in words that show the form
// expected. Only the form is checked here; whether a value has a meaning is for the service to say.
#ifndef PERMEA_CLIENT_CLI_INPUT_VALUES_H_
#define PERMEA_CLIENT_CLI_INPUT_VALUES_H_

#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"

namespace permea::cli {

// The most values that one weight may take in one command.
inline constexpr int kMostValues = 1'000'000;

// Returns the user's text as it appears in a message: quoted, escaped and cut short.
std::string Quoted(const std::string& text);

// Parses the name of a model, a weight or a job: printable ASCII, which is safe to send and to
// show.
absl::StatusOr<std::string> ParseName(const std::string& text);

// "nan" and "inf" are numbers here, so that the service can explain why they are no weights.
absl::StatusOr<double> ParseNumber(const std::string& text);

// Parses a finite number above zero.
absl::StatusOr<double> ParsePositive(const std::string& text);

// Parses a whole number, such as "1000000" or "1e6".
absl::StatusOr<uint64_t> ParseCount(const std::string& text);

// Parses a count from 1 to the largest int.
absl::StatusOr<int> ParseSize(const std::string& text);

// Parses "90s", "1m30s", "2h", "1d", "500ms", or a bare number of seconds. The result is in
// seconds, and above zero.
absl::StatusOr<double> ParseDuration(const std::string& text);

// Parses "w=6" as {"w", "6"}.
absl::StatusOr<std::pair<std::string, std::string>> ParseAssignment(const std::string& text);

// Points from `low` to `high`, both included, evenly spaced in the value or in its logarithm.
struct Range {
  double low = 0;
  double high = 0;
  std::optional<int> count;
  bool logarithmic = false;
};

// Parses LOW:HIGH[:COUNT][:log], with finite ends.
absl::StatusOr<Range> ParseRange(const std::string& text);

// Returns the points of a range that has a count. Inner ones are rounded to 15 digits, so 0.3 is
// 0.3.
absl::StatusOr<std::vector<double>> Points(const Range& range);

// Returns the values that some items stand for, each a number or LOW:HIGH:COUNT[:log].
absl::StatusOr<std::vector<double>> ParseValues(const std::vector<std::string>& items);

}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_INPUT_VALUES_H_
