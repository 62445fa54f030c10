// What the figures of `permea critical` are built from: panels, and the same points as rows of
// data.
#ifndef PERMEA_CLIENT_CLI_REPORT_CRITICAL_PANELS_H_
#define PERMEA_CLIENT_CLI_REPORT_CRITICAL_PANELS_H_

#include <string>
#include <vector>

#include "client/cli/figure/line_plots.h"
#include "client/cli/output/rows.h"
#include "permea/v1/critical.pb.h"
#include "permea/v1/description.pb.h"

namespace permea::cli {

// What a legend calls the statistical and the systematic error in quadrature.
inline constexpr const char* kWholeErrorLabel = "± whole error";

struct CriticalFigure {
  static std::vector<Field> Fields();

  // Starts a panel, which has its own legend.
  void AddPanel(const std::string& heading, Axis x, Axis y);
  // Drops the last panel if it has no series, and returns whether it stays.
  bool KeepPanel();

  // Adds a row for the last panel. A `length` of 0 is none.
  void Record(const std::string& name, int length, Cell x, Cell value);
  // Draws and records a series in the last panel. `lengths` has one entry a point, or one for all.
  void AddSeries(const std::string& name, Series series, const std::vector<int>& lengths = {0});

  std::vector<LinePlot> panels;
  std::vector<Row> rows;
};

Measurement WithWholeError(const v1::Finding::Estimate& estimate);

// Returns the label of a finding's quantity, such as "phi_m", "nu" or "b_c".
std::string QuantityLabel(const v1::Description& description, const std::string& quantity);

}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_REPORT_CRITICAL_PANELS_H_
