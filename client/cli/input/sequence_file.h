// Reads the sequence of a copolymer from a text or FASTA file, as people save one.
#ifndef PERMEA_CLIENT_CLI_INPUT_SEQUENCE_FILE_H_
#define PERMEA_CLIENT_CLI_INPUT_SEQUENCE_FILE_H_

#include <string>

#include "absl/status/statusor.h"
#include "client/cli/input/text_lines.h"

namespace permea::cli {

// Returns what the lines hold, without the header, comments, blanks and a final "*". The service
// judges the letters.
absl::StatusOr<std::string> ReadSequence(TextLines::Source source);

}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_INPUT_SEQUENCE_FILE_H_
