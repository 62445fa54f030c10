#include "client/cli/input/points_file.h"

#include <algorithm>
#include <deque>
#include <optional>
#include <tuple>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "client/cli/input/table_header.h"
#include "client/cli/input/values.h"
#include "core/base/status_macros.h"

namespace permea::cli {
namespace {

constexpr int kMostTitleLines = 1000;
constexpr size_t kMostCandidates = 16;
constexpr char kExample[] =
    "give a line of names such as b,w and then a line such as 0.5,2 for each point";

bool HasOnly(absl::string_view text, absl::string_view characters) {
  return text.find_first_not_of(characters) == text.npos;
}

// Spreadsheets save an empty row as its separators, and DOS ends a file with Ctrl-Z. A table
// that was copied from Markdown may bring its fence.
bool IsEmptyRow(absl::string_view text) { return HasOnly(text, " \t,;\"\f\x1A") || text == "```"; }

bool IsRule(absl::string_view text) {
  return HasOnly(text, " \t-=+") &&
         (absl::StrContains(text, "--") || absl::StrContains(text, "=="));
}

// Recognises #N/A, #DIV/0!, #NAME? and their like, and the #### of a column that is too narrow.
bool IsSpreadsheetError(absl::string_view text) {
  const absl::string_view cell = text.substr(0, text.find_first_of(",;\t "));
  const bool narrow = cell.size() > 2 && HasOnly(cell, "#") && cell.size() < text.size() &&
                      text[cell.size()] != ' ';
  return narrow || cell == "#N/A" ||
         (cell.size() > 3 && absl::ascii_isupper(cell[1]) &&
          (cell.back() == '!' || cell.back() == '?'));
}

bool IsRemark(absl::string_view text) { return IsComment(text) && !IsSpreadsheetError(text); }

std::string WhyNoNumber(const std::string& weight, const std::string& cell) {
  if (cell.empty()) return absl::StrCat(weight, " is empty; fill it in, or remove the row");
  const bool grouped = HasOnly(cell, "0123456789.,' ") && absl::ascii_isdigit(cell[0]);
  return absl::StrCat(weight, " is ", Quoted(cell), ", which is not a finite number; ",
                      grouped ? "write one number, with nothing between its thousands"
                              : "write one such as 1.5 or 2e-3, or remove the row");
}

// A table has one decimal mark. Where it has two, one of them may set off thousands.
class DecimalMarks {
 public:
  absl::Status Add(const std::string& number, int64_t line) {
    const bool comma = absl::StrContains(number, ',');
    if (!comma && !absl::StrContains(number, '.')) return absl::OkStatus();
    if (first_.empty()) std::tie(first_, line_, comma_) = std::tie(number, line, comma);
    certain_ |= !comma || !CouldBeThousands(number);
    if (comma == comma_) return absl::OkStatus();
    return LineError(line, absl::StrCat(Quoted(number), " and ", Quoted(first_), " on line ", line_,
                                        " differ in their decimal mark; use one throughout, and "
                                        "nothing between thousands"));
  }

  // Semicolons are what spreadsheets write where the comma is decimal.
  absl::Status Finish(Separator separator) const {
    if (!comma_ || certain_ || separator == Separator::kSemicolon) return absl::OkStatus();
    return LineError(line_, absl::StrCat("the comma in ", Quoted(first_),
                                         " may mark decimals or thousands; write decimals with a "
                                         "point, and nothing between thousands"));
  }

 private:
  std::string first_;
  int64_t line_ = 0;
  bool comma_ = false;
  bool certain_ = false;
};

class PointsReader {
 public:
  PointsReader(TextLines::Source source, WantedColumns wanted)
      : lines_(std::move(source)), wanted_(std::move(wanted)) {}

  absl::StatusOr<PointsFile> Read() && {
    PERMEA_ASSIGN_OR_RETURN(const TableHeader header, FindHeader());
    PERMEA_RETURN_IF_ERROR(NameColumns(header));
    for (bool more = true; more;) {
      PERMEA_RETURN_IF_ERROR(IsRemark(text_) ? CheckRemark(header) : AddRow(header));
      PERMEA_ASSIGN_OR_RETURN(more, NextLine());
    }
    PERMEA_RETURN_IF_ERROR(marks_.Finish(header.separator));
    return std::move(file_);
  }

 private:
  // A line that may be the header. A title can name weights too.
  struct Candidate {
    TableHeader header;
    absl::Status fault;  // of the line below it, if that was no row
  };

  absl::StatusOr<bool> NextLine() {
    while (true) {
      absl::StatusOr<bool> more = lines_.Next(text_);
      line_ = lines_.number();
      if (!more.ok() || !*more || !IsEmptyRow(text_)) return more;
    }
  }

  // Adds the lines that belong to a cell in quotes.
  absl::Status CloseQuotes(Separator separator) {
    if (!absl::StrContains(text_, '"')) return absl::OkStatus();
    std::string next;
    for (bool open = SplitCells(text_, separator).open_quote; open;) {
      PERMEA_ASSIGN_OR_RETURN(const bool more, lines_.Next(next));
      if (!more || text_.size() > kLongestLine) {
        return LineError(line_, "a quote opens here and never closes; close it, or remove it");
      }
      absl::StrAppend(&text_, "\n", next);
      open = SplitCells("\"" + next, separator).open_quote;
    }
    return absl::OkStatus();
  }

  // Returns the cells of the present line, if it has a number for each weight.
  absl::StatusOr<std::vector<std::string>> Row(const TableHeader& header) const {
    absl::StatusOr<std::vector<std::string>> cells = header.Match(text_);
    if (!cells.ok()) return LineError(line_, cells.status().message());
    for (const auto& [name, column] : header.weights) {
      const std::string& cell = (*cells)[column];
      if (!CellNumber(cell)) return LineError(line_, WhyNoNumber(name, cell));
    }
    return cells;
  }

  // The header is a line that names weights and has a row below it, with only comments between.
  // Stops at that row.
  absl::StatusOr<TableHeader> FindHeader() {
    std::deque<Candidate> candidates;
    for (int count = 0; count < kMostTitleLines; ++count) {
      PERMEA_ASSIGN_OR_RETURN(const bool more, NextLine());
      if (!more && count == 0)
        return absl::InvalidArgumentError(absl::StrCat("it is empty; ", kExample));
      if (!more) break;
      if (IsRule(text_)) continue;
      if (!IsRemark(text_)) {
        PERMEA_ASSIGN_OR_RETURN(std::optional<TableHeader> header, HeaderOfRow(candidates));
        if (header) return *std::move(header);
      } else if (!candidates.empty() && candidates.back().fault.ok()) {
        PERMEA_RETURN_IF_ERROR(CheckNoRow(candidates.back().header));
      }
      PERMEA_RETURN_IF_ERROR(AddCandidate(candidates));
    }
    if (candidates.empty()) {
      return absl::InvalidArgumentError(absl::StrCat(
          "no header names any of ", absl::StrJoin(wanted_.names, ", "), "; ", kExample));
    }
    const Candidate& last = candidates.back();
    PERMEA_RETURN_IF_ERROR(last.fault);
    return LineError(last.header.line,
                     absl::StrCat("this header has no rows below it; ", kExample));
  }

  absl::Status AddCandidate(std::deque<Candidate>& candidates) {
    std::optional<TableHeader> header = TableHeader::Parse(text_, line_, wanted_);
    if (header && !header->commented && header->separator != Separator::kSpaces) {
      PERMEA_RETURN_IF_ERROR(CloseQuotes(header->separator));
      header = TableHeader::Parse(text_, line_, wanted_);
    }
    if (header) candidates.push_back({*std::move(header)});
    if (candidates.size() > kMostCandidates) candidates.pop_front();
    return absl::OkStatus();
  }

  // Returns nothing if the present line is no row, which rules out the candidates above it.
  absl::StatusOr<std::optional<TableHeader>> HeaderOfRow(std::deque<Candidate>& candidates) {
    std::optional<TableHeader> best;
    const auto rank = [&](const TableHeader& header) {
      return std::pair(header.Match(text_).ok(), header.weights.size());
    };
    for (const Candidate& candidate : candidates) {
      if (!candidate.fault.ok()) continue;
      if (candidate.header.names.size() > 1 && candidate.header.separator != Separator::kSpaces) {
        PERMEA_RETURN_IF_ERROR(CloseQuotes(candidate.header.separator));
      }
      TableHeader fitted = candidate.header.FittedTo(text_);
      if (!best || rank(fitted) >= rank(*best)) best = std::move(fitted);
    }
    const absl::Status fault = best ? Row(*best).status() : absl::OkStatus();
    if (best && fault.ok()) return best;
    for (auto candidate = candidates.rbegin(); candidate != candidates.rend(); ++candidate) {
      if (candidate->fault.ok()) {
        candidate->fault = fault;
      } else if (Row(candidate->header.FittedTo(text_)).ok()) {
        // It was the header after all, and its first row is at fault.
        return fault.ok() ? candidate->fault : fault;
      }
    }
    return std::nullopt;
  }

  absl::Status NameColumns(const TableHeader& header) {
    for (const TableHeader::Weight& weight : header.weights) {
      if (file_.weights.try_emplace(weight.name).second) continue;
      return LineError(header.line,
                       absl::StrCat("two columns are named ", weight.name,
                                    ", in either letter case; rename the one that is no weight"));
    }
    for (size_t column = 0; column < header.names.size(); ++column) {
      const std::string& name = header.names[column];
      if (!name.empty() && !header.IsWeight(column)) file_.other_columns.push_back(name);
    }
    return absl::OkStatus();
  }

  absl::Status AddRow(const TableHeader& header) {
    PERMEA_RETURN_IF_ERROR(CloseQuotes(header.separator));
    const absl::StatusOr<std::vector<std::string>> cells = Row(header);
    if (!cells.ok()) {
      // Files that were joined repeat their header.
      const std::optional<TableHeader> again = TableHeader::Parse(text_, line_, wanted_);
      return again && again->names == header.names ? absl::OkStatus() : cells.status();
    }
    const std::string label = absl::AsciiStrToLower(cells->front());
    if (label == "total" || label == "totals" || label == "sum") {
      return LineError(line_, absl::StrCat(Quoted(cells->front()),
                                           " looks like a row of sums; remove it, or give the "
                                           "point another label"));
    }
    if (file_.lines.size() == kMostRows) {
      return LineError(line_, absl::StrCat("a file has at most ", kMostRows,
                                           " points; split it, or ask for a grid"));
    }
    for (const auto& [name, column] : header.weights) {
      PERMEA_RETURN_IF_ERROR(marks_.Add((*cells)[column], line_));
      file_.weights[name].push_back(*CellNumber((*cells)[column]));
    }
    file_.lines.push_back(line_);
    return absl::OkStatus();
  }

  // Refuses a comment that may be something else.
  absl::Status CheckRemark(const TableHeader& header) const {
    const std::optional<TableHeader> other = TableHeader::Parse(text_, line_, wanted_);
    if (other && other->names.size() == header.names.size() &&
        other->weights.size() == other->names.size() && other->weights != header.weights) {
      return LineError(line_, absl::StrCat("this header differs from that on line ", header.line,
                                           "; give each table a file of its own"));
    }
    return CheckNoRow(header);
  }

  absl::Status CheckNoRow(const TableHeader& header) const {
    if (absl::StartsWith(text_, "# ") || !Row(header).ok()) return absl::OkStatus();
    return LineError(line_,
                     "this may be a comment, or a point whose label starts with #; put a space "
                     "after the # of a comment, or the label in quotes");
  }

  TextLines lines_;
  const WantedColumns wanted_;
  std::string text_;  // the present line, and those that its quotes run into
  int64_t line_ = 0;
  DecimalMarks marks_;
  PointsFile file_;
};

}  // namespace

absl::StatusOr<PointsFile> ReadPointsFile(TextLines::Source source,
                                          const std::vector<std::string>& weight_names,
                                          std::function<void(TableHeader&)> narrow) {
  return PointsReader(std::move(source), {weight_names, std::move(narrow)}).Read();
}

}  // namespace permea::cli
