// A file that a flag names, read so that Ctrl-C is noticed.
#ifndef PERMEA_CLIENT_CLI_FLAGS_INPUT_FILE_H_
#define PERMEA_CLIENT_CLI_FLAGS_INPUT_FILE_H_

#include <string>

#include "absl/status/statusor.h"
#include "client/cli/input/text_lines.h"

namespace permea::cli {

// The path "-" stands for standard input. The file is closed with the last copy of the source.
absl::StatusOr<TextLines::Source> OpenInput(const std::string& path);

}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_FLAGS_INPUT_FILE_H_
