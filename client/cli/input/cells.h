// The cells of one row of a table, and the numbers in them as people and programs spell them.
#ifndef PERMEA_CLIENT_CLI_INPUT_CELLS_H_
#define PERMEA_CLIENT_CLI_INPUT_CELLS_H_

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"

namespace permea::cli {

// kSpaces stands for any run of spaces and tabs.
enum class Separator : char { kTab = '\t', kSemicolon = ';', kComma = ',', kSpaces = ' ' };

// The separators that are least likely to stand inside a cell come first.
inline constexpr std::array kSeparators = {Separator::kTab, Separator::kSemicolon,
                                           Separator::kComma, Separator::kSpaces};

// Returns a name for a message, such as "commas".
const char* SeparatorName(Separator separator);

struct Cells {
  std::vector<std::string> texts;  // without their quotes, and without spaces at either end
  bool open_quote = false;         // the last cell goes on in the next line
};

// Quotes are those of RFC 4180. Between spaces, a later word that starts with # begins a comment.
Cells SplitCells(absl::string_view row, Separator separator);

// Parses a finite number, which may have a decimal comma or Fortran's exponent D.
std::optional<double> CellNumber(absl::string_view text);

// Returns whether the one comma in a number could also set off thousands, as in 1,200.
bool CouldBeThousands(absl::string_view number);

}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_INPUT_CELLS_H_
