#include "client/cli/report/critical_report.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/base/status_macros.h"

namespace permea::cli {
namespace {

// A table is for people. It rounds a value by its whole error, since exact data have only a
// systematic one, and it is narrow enough for a terminal.
std::vector<Field> EstimateFields(Format format) {
  if (format == Format::kTable) return {{"value"}, {"statistical"}, {"systematic"}, {"lengths"}};
  return {{"value", Field::Kind::kMeasured},
          {"systematic_error"},
          {"shortest_length"},
          {"longest_length"},
          {"correction_terms"}};
}

Row TableCells(const v1::Finding::Estimate& estimate, const std::string& lengths) {
  const double whole = std::hypot(estimate.error(), estimate.systematic_error());
  if (whole == 0) return {CellText(estimate.value()), "0", "0", lengths};
  const int decimals =
      std::max(0, 1 - static_cast<int>(std::floor(std::log10(std::max(whole, 1e-8)))));
  const auto rounded = [&](double number) { return absl::StrFormat("%.*f", decimals, number); };
  const auto error = [&](double number) { return number == 0 ? "0" : rounded(number); };
  return {rounded(estimate.value()), error(estimate.error()), error(estimate.systematic_error()),
          lengths};
}

Row EstimateCells(const v1::FindCriticalPointsResponse& line, const v1::Finding& finding,
                  Format format) {
  if (!finding.has_estimate()) return Row(EstimateFields(format).size());
  const v1::Finding::Estimate& estimate = finding.estimate();
  const auto& lengths = finding.points().lengths();
  const int64_t longest = *(lengths.empty() ? line.lengths() : lengths).rbegin();
  const int64_t shortest = estimate.shortest_length();
  if (format == Format::kTable) {
    return TableCells(estimate, shortest > 0 ? absl::StrCat(shortest, "-", longest) : "");
  }
  return {Measurement{estimate.value(), estimate.error()}, estimate.systematic_error(),
          shortest > 0 ? shortest : Cell(), longest, int64_t{estimate.correction_terms()}};
}

// Returns a text such as "first-order (clear)".
std::string OrderText(const v1::Order& order) {
  if (order.confidence().empty()) return order.verdict();
  return absl::StrCat(order.verdict(), " (", order.confidence(), ")");
}

Cell TextOrAbsent(const std::string& text) { return text.empty() ? Cell() : text; }

// How the findings are laid out. A table has a column for the order only if it has several lines.
struct FindingsLayout {
  // Those of a data collapse were asked for, and so are always shown.
  enum class Shown { kPreferred, kWithNumbers, kAll };

  bool Shows(const v1::FindCriticalPointsResponse& line, int index) const {
    const v1::Finding& finding = line.findings(index);
    return shown == Shown::kAll || index == line.preferred() || finding.method() == "collapse" ||
           (shown == Shown::kWithNumbers && finding.has_estimate());
  }

  Format format = Format::kTable;
  Shown shown = Shown::kAll;
  bool traced = false;
};

std::vector<Field> FindingFields(const v1::FindCriticalPointsResponse& line, Format format) {
  std::vector<Field> fields;
  for (const v1::WeightValues& weight : line.held_weights()) {
    fields.push_back({weight.name(), Field::Kind::kKey});
  }
  fields.insert(fields.end(), {{"quantity", Field::Kind::kKey}, {"method", Field::Kind::kKey}});
  std::ranges::move(EstimateFields(format), std::back_inserter(fields));
  if (format == Format::kTable) {
    fields.insert(fields.end(), {{"order"}, {"reason", Field::Kind::kRemark}});
  } else {
    fields.insert(fields.end(),
                  {{"preferred"}, {"reason"}, {"order"}, {"order_confidence"}, {"order_evidence"}});
  }
  return fields;
}

Row FindingRow(const v1::FindCriticalPointsResponse& line, int index,
               const FindingsLayout& layout) {
  const v1::Finding& finding = line.findings(index);
  const v1::Order& order = line.order();
  const bool table = layout.format == Format::kTable;
  const bool preferred = index == line.preferred();
  const bool starred = table && layout.shown != FindingsLayout::Shown::kPreferred && preferred &&
                       finding.has_estimate();
  Row row;
  for (const v1::WeightValues& weight : line.held_weights()) row.emplace_back(weight.values(0));
  row.insert(row.end(), {finding.quantity() + (starred ? " *" : ""), finding.method()});
  std::ranges::move(EstimateCells(line, finding, layout.format), std::back_inserter(row));
  const Cell reason = TextOrAbsent(finding.reason());
  if (table) {
    row.insert(row.end(), {layout.traced && preferred ? OrderText(order) : "", reason});
  } else {
    row.insert(row.end(), {preferred, reason, TextOrAbsent(order.verdict()),
                           TextOrAbsent(order.confidence()), TextOrAbsent(order.evidence())});
  }
  return row;
}

absl::Status PrintLines(const std::vector<v1::FindCriticalPointsResponse>& lines,
                        const FindingsLayout& layout) {
  std::vector<Row> rows;
  for (const v1::FindCriticalPointsResponse& line : lines) {
    for (int index = 0; index < line.findings_size(); ++index) {
      if (layout.Shows(line, index)) rows.push_back(FindingRow(line, index, layout));
    }
  }
  return WriteRows(layout.format, FindingFields(lines.front(), layout.format), rows,
                   StandardOutput());
}

// Returns what follows the table of one line.
std::string RemarksOn(const v1::FindCriticalPointsResponse& line, const FindingsLayout& layout) {
  int left_out = 0;
  for (int index = 0; index < line.findings_size(); ++index) {
    if (!layout.Shows(line, index)) ++left_out;
  }
  std::string remarks;
  if (left_out > 0) {
    absl::StrAppend(&remarks, "\nWith --all, the table also has the reasons why ", left_out,
                    left_out == 1 ? " finding has" : " findings have", " no number.\n");
  }
  const v1::Order& order = line.order();
  if (order.verdict().empty()) return remarks;
  return absl::StrCat(remarks, "\n",
                      OnOneLine(absl::StrCat("Order: ", OrderText(order), ". ", order.evidence())),
                      "\n");
}

}  // namespace

absl::Status PrintFindings(const v1::FindCriticalPointsResponse& line, bool every_finding,
                           Format format) {
  using enum FindingsLayout::Shown;
  if (format != Format::kTable) return PrintLines({line}, {.format = format});
  // Without a critical weight, the reasons are all that there is to tell.
  const bool brief = !every_finding && line.findings(line.preferred()).has_estimate();
  const FindingsLayout layout = {.shown = brief ? kWithNumbers : kAll};
  PERMEA_RETURN_IF_ERROR(PrintLines({line}, layout));
  return StandardOutput().Write(RemarksOn(line, layout));
}

absl::Status PrintBoundary(const std::vector<v1::FindCriticalPointsResponse>& lines,
                           bool every_finding, Format format) {
  using enum FindingsLayout::Shown;
  return PrintLines(lines,
                    {.format = format, .shown = every_finding ? kAll : kPreferred, .traced = true});
}

}  // namespace permea::cli
