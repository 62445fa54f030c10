#include "client/cli/input/sequence_file.h"

#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "core/base/status_macros.h"

namespace permea::cli {

absl::StatusOr<std::string> ReadSequence(TextLines::Source source) {
  TextLines lines(std::move(source));
  std::string sequence;
  bool has_header = false;
  for (std::string line;;) {
    PERMEA_ASSIGN_OR_RETURN(const bool more, lines.Next(line));
    if (!more) break;
    const absl::string_view text = absl::StripAsciiWhitespace(line);
    if (text.empty() || text[0] == ';' || text[0] == '#') continue;
    if (text[0] == '>') {
      if (!std::exchange(has_header, true) && sequence.empty()) continue;
      return LineError(lines.number(), "a second sequence begins; keep only one");
    }
    for (absl::string_view word : absl::StrSplit(text, absl::ByAnyChar(" \t"), absl::SkipEmpty())) {
      if (absl::ascii_isdigit(word[0])) {
        return LineError(lines.number(),
                         "a number stands apart from any letter, so it may be a position and not a "
                         "repeat; remove it, or put it right after its letter");
      }
      sequence.append(word.begin(), word.end());
    }
    if (sequence.size() > kLongestLine) {
      return absl::InvalidArgumentError("it is far too long for a sequence; give another file");
    }
  }
  sequence = std::string(absl::StripSuffix(sequence, "*"));
  if (sequence.empty()) return absl::InvalidArgumentError("it has no letters; give some H and P");
  return sequence;
}

}  // namespace permea::cli
