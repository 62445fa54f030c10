#include "client/cli/input/table_header.h"

#include <algorithm>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"

namespace permea::cli {
namespace {

// pandas prints its index to the left of all names, and R writes its own in quotes.
bool StartsWithIndex(absl::string_view row, size_t header_indent) {
  const absl::string_view rest = absl::StripLeadingAsciiWhitespace(row);
  if (absl::StartsWith(rest, "\"")) return true;
  const size_t digits = rest.find_first_not_of("0123456789");
  return digits > 0 && digits != rest.npos && rest[digits] == ' ' &&
         row.size() - rest.size() + digits < header_indent;
}

// Returns whether each cell has a name or is blank, and each weight has a cell.
bool LinesUp(const TableHeader& header, const std::vector<std::string>& cells) {
  // Between spaces an empty cell leaves no trace, so nothing tells which one it was.
  if (header.separator == Separator::kSpaces) return cells.size() == header.names.size();
  if (cells.size() <= header.weights.back().column) return false;
  for (size_t i = cells.size(); i-- > 0 && (i >= header.names.size() || header.names[i].empty());) {
    // A number after the last name may have been pushed there by a decimal comma.
    const bool suspect =
        i >= header.names.size() || (header.separator == Separator::kComma && CellNumber(cells[i]));
    if (suspect && !cells[i].empty()) return false;
  }
  return true;
}

TableHeader WithoutBlankNames(TableHeader header) {
  for (TableHeader::Weight& weight : header.weights) {
    weight.column -= std::count(header.names.begin(), header.names.begin() + weight.column, "");
  }
  std::erase(header.names, "");
  return header;
}

std::string MismatchRemedy(Separator separator, bool too_many) {
  if (separator == Separator::kSpaces) {
    return "name every column, fill every cell, and put text with spaces in quotes";
  }
  if (!too_many) return "give every row all its cells, with the header's separator";
  return separator == Separator::kComma
             ? "name every column, and write decimals with a point or separate with semicolons"
             : "name every column";
}

}  // namespace

bool IsComment(absl::string_view line) {
  return absl::StartsWith(absl::StripLeadingAsciiWhitespace(line), "#");
}

std::optional<TableHeader> TableHeader::Parse(absl::string_view text, int64_t line,
                                              const WantedColumns& wanted) {
  TableHeader blank{.line = line, .commented = IsComment(text)};
  if (blank.commented) {
    text.remove_prefix(text.find('#'));
    text.remove_prefix(std::min(text.find_first_not_of('#'), text.size()));
  } else {
    blank.indent = text.find_first_not_of(' ');
  }
  std::optional<TableHeader> best;
  for (Separator separator : kSeparators) {
    TableHeader header = blank;
    header.separator = separator;
    header.names = SplitCells(text, separator).texts;
    for (size_t column = 0; column < header.names.size(); ++column) {
      const std::string& cell = header.names[column];
      const std::string name = cell == "T" ? "temperature" : absl::AsciiStrToLower(cell);
      if (absl::c_linear_search(wanted.names, name)) header.weights.push_back({name, column});
    }
    if (wanted.narrow) wanted.narrow(header);
    // "w = 2" and "y, 1.5" state a setting, and name no columns.
    const auto is_value = [](const std::string& name) { return name == "=" || CellNumber(name); };
    if (header.weights.empty() || absl::c_any_of(header.names, is_value)) continue;
    const auto rank = [](const TableHeader& one) {
      return std::pair(one.weights.size(), one.names.size() > 1);
    };
    if (!best || rank(header) > rank(*best)) best = std::move(header);
  }
  return best;
}

TableHeader TableHeader::FittedTo(absl::string_view row) const {
  TableHeader fitted = *this;
  // A lone name shows no separator. Then a comma is a decimal one, and a space parts two cells.
  if (names.size() == 1) fitted.separator = Separator::kSpaces;
  const size_t width = SplitCells(row, fitted.separator).texts.size();
  if (width == names.size()) return fitted;
  if (width == names.size() + 1 && !commented && fitted.separator != Separator::kComma &&
      StartsWithIndex(row, indent)) {
    fitted.names.emplace(fitted.names.begin());
    for (Weight& weight : fitted.weights) ++weight.column;
    return fitted;
  }
  if (names.size() == 1 || fitted.Match(row).ok()) return fitted;
  // NumPy leaves the header's separator to its user, and typed tables mix tabs with spaces.
  for (Separator other : kSeparators) {
    if (!commented && (separator != Separator::kTab || other != Separator::kSpaces)) continue;
    TableHeader changed = commented ? *this : WithoutBlankNames(*this);
    changed.separator = other;
    if (SplitCells(row, other).texts.size() == changed.names.size()) return changed;
  }
  return fitted;
}

absl::StatusOr<std::vector<std::string>> TableHeader::Match(absl::string_view row) const {
  std::vector<std::string> cells = SplitCells(row, separator).texts;
  if (LinesUp(*this, cells)) {
    cells.resize(names.size());
    return cells;
  }
  const auto used = [](const std::vector<std::string>& texts) {
    return texts.rend() - std::find_if(texts.rbegin(), texts.rend(),
                                       [](const std::string& text) { return !text.empty(); });
  };
  return absl::InvalidArgumentError(
      absl::StrCat("it has ", used(cells), used(cells) == 1 ? " cell" : " cells", " between ",
                   SeparatorName(separator), ", and the header on line ", line, " has ",
                   used(names), "; ", MismatchRemedy(separator, used(cells) > used(names))));
}

bool TableHeader::IsWeight(size_t column) const {
  return absl::c_any_of(weights, [&](const Weight& weight) { return weight.column == column; });
}

}  // namespace permea::cli
