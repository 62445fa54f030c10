#include "client/cli/report/critical_panels.h"

#include <cmath>

#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "client/cli/flags/description.h"

namespace permea::cli {

std::vector<Field> CriticalFigure::Fields() {
  return {{"panel"}, {"series"}, {"length"}, {"x"}, {"value", Field::Kind::kMeasured}};
}

void CriticalFigure::AddPanel(const std::string& heading, Axis x, Axis y) {
  panels.push_back({.x = std::move(x), .y = std::move(y), .own_legend = true, .heading = heading});
}

bool CriticalFigure::KeepPanel() {
  if (!panels.back().series.empty()) return true;
  panels.pop_back();
  return false;
}

void CriticalFigure::Record(const std::string& name, int length, Cell x, Cell value) {
  const std::string panel(1, static_cast<char>('a' + panels.size() - 1));
  rows.push_back(
      {panel, name, length == 0 ? Cell() : int64_t{length}, std::move(x), std::move(value)});
}

void CriticalFigure::AddSeries(const std::string& name, Series series,
                               const std::vector<int>& lengths) {
  if (series.points.empty()) return;
  for (size_t i = 0; i < series.points.size(); ++i) {
    Record(name, lengths[i % lengths.size()], series.points[i].x, series.points[i].y);
  }
  panels.back().series.push_back(std::move(series));
}

Measurement WithWholeError(const v1::Finding::Estimate& estimate) {
  return {estimate.value(), std::hypot(estimate.error(), estimate.systematic_error())};
}

std::string QuantityLabel(const v1::Description& description, const std::string& quantity) {
  if (quantity == "nu") return "ν";
  if (quantity == "phi") return "φ";
  absl::string_view rest = quantity;
  if (absl::ConsumePrefix(&rest, "phi_")) return "φ_" + WeightLabel(std::string(rest));
  if (absl::ConsumePrefix(&rest, "jump_")) {
    const std::string field = absl::StrCat(rest.size() == 1 ? "density_" : "", rest);
    return "Δ" + FormulaLabel(FindField(description, field).printed_label());
  }
  if (!absl::ConsumeSuffix(&rest, "_c")) return quantity;
  return WeightLabel(SymbolOf(description, std::string(rest))) + "_c";
}

}  // namespace permea::cli
