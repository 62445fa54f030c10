#include "client/cli/input/cells.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/ascii.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/strip.h"
#include "client/cli/input/values.h"

namespace permea::cli {
namespace {

// Moves a cell's text up to its closing quote from `rest` to `text`. Returns false if there is
// none.
bool TakeQuoted(absl::string_view& rest, std::string& text) {
  while (true) {
    const size_t quote = std::min(rest.find('"'), rest.size());
    text.append(rest.data(), quote);
    rest.remove_prefix(quote);
    if (!absl::ConsumePrefix(&rest, "\"")) return false;
    if (!absl::ConsumePrefix(&rest, "\"")) return true;
    text += '"';
  }
}

}  // namespace

const char* SeparatorName(Separator separator) {
  if (separator == Separator::kTab) return "tabs";
  if (separator == Separator::kSemicolon) return "semicolons";
  return separator == Separator::kComma ? "commas" : "spaces";
}

Cells SplitCells(absl::string_view row, Separator separator) {
  const bool spaces = separator == Separator::kSpaces;
  const auto separates = [&](char c) {
    return c == static_cast<char>(separator) || (spaces && c == '\t');
  };
  Cells cells;
  while (true) {
    while (!row.empty() && absl::ascii_isblank(row[0]) && (spaces || !separates(row[0]))) {
      row.remove_prefix(1);
    }
    if (spaces && (row.empty() || (row[0] == '#' && !cells.texts.empty()))) return cells;
    std::string& text = cells.texts.emplace_back();
    cells.open_quote = absl::ConsumePrefix(&row, "\"") && !TakeQuoted(row, text);
    const size_t end = std::find_if(row.begin(), row.end(), separates) - row.begin();
    text.append(row.data(), end);
    text = std::string(absl::StripAsciiWhitespace(text));
    if (end == row.size()) return cells;
    row.remove_prefix(end + 1);
  }
}

std::optional<double> CellNumber(absl::string_view text) {
  std::string plain = absl::StrReplaceAll(text, {{"\u2212", "-"}});
  for (char& c : plain) {
    if (c == ',') c = '.';
    if (c == 'D' || c == 'd') c = 'e';
  }
  const absl::StatusOr<double> number = ParseNumber(plain);
  if (!number.ok() || !std::isfinite(*number)) return std::nullopt;
  return *number;
}

bool CouldBeThousands(absl::string_view number) {
  absl::ConsumePrefix(&number, "+");
  const size_t comma = number.find(',');
  return comma >= 1 && comma <= 3 && number[0] != '0' && number.size() == comma + 4 &&
         std::all_of(number.begin() + comma + 1, number.end(), absl::ascii_isdigit);
}

}  // namespace permea::cli
