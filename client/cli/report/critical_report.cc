#include "client/cli/report/critical_report.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"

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

Row EstimateCells(const v1::Finding& finding, Format format) {
  if (!finding.has_estimate()) return Row(EstimateFields(format).size());
  const v1::Finding::Estimate& estimate = finding.estimate();
  const int64_t longest = *finding.points().lengths().rbegin();
  if (format != Format::kTable) {
    return {Measurement{estimate.value(), estimate.error()}, estimate.systematic_error(),
            int64_t{estimate.shortest_length()}, longest, int64_t{estimate.correction_terms()}};
  }
  const double whole = std::max(std::hypot(estimate.error(), estimate.systematic_error()), 1e-8);
  const int decimals = std::max(0, 1 - static_cast<int>(std::floor(std::log10(whole))));
  const auto rounded = [&](double number) { return absl::StrFormat("%.*f", decimals, number); };
  return {rounded(estimate.value()), estimate.error() == 0 ? "0" : rounded(estimate.error()),
          rounded(estimate.systematic_error()),
          absl::StrCat(estimate.shortest_length(), "-", longest)};
}

std::vector<Field> FindingFields(const v1::FindCriticalPointsResponse& line, Format format) {
  std::vector<Field> fields;
  for (const v1::WeightValues& weight : line.held_weights()) {
    fields.push_back({weight.name(), Field::Kind::kKey});
  }
  fields.insert(fields.end(), {{"quantity", Field::Kind::kKey}, {"method", Field::Kind::kKey}});
  std::ranges::move(EstimateFields(format), std::back_inserter(fields));
  if (format != Format::kTable) fields.push_back({"preferred"});
  fields.push_back({"reason", Field::Kind::kRemark});
  return fields;
}

Row FindingRow(const v1::FindCriticalPointsResponse& line, int index, bool every_finding,
               Format format) {
  const v1::Finding& finding = line.findings(index);
  const bool preferred = index == line.preferred();
  const bool starred =
      format == Format::kTable && every_finding && preferred && finding.has_estimate();
  Row row;
  for (const v1::WeightValues& weight : line.held_weights()) row.emplace_back(weight.values(0));
  row.insert(row.end(), {finding.quantity() + (starred ? " *" : ""), finding.method()});
  std::ranges::move(EstimateCells(finding, format), std::back_inserter(row));
  if (format != Format::kTable) row.emplace_back(preferred);
  row.emplace_back();
  if (!finding.has_estimate()) row.back() = finding.reason();
  return row;
}

}  // namespace

absl::Status PrintFindings(const std::vector<v1::FindCriticalPointsResponse>& lines,
                           bool every_finding, Format format) {
  std::vector<Row> rows;
  for (const v1::FindCriticalPointsResponse& line : lines) {
    for (int index = 0; index < line.findings_size(); ++index) {
      if (!every_finding && index != line.preferred()) continue;
      rows.push_back(FindingRow(line, index, every_finding, format));
    }
  }
  return WriteRows(format, FindingFields(lines.front(), format), rows, StandardOutput());
}

}  // namespace permea::cli
