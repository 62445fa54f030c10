// The bins of a histogram as the rows of a table.
#ifndef PERMEA_CLIENT_CLI_EXPORT_BIN_ROWS_H_
#define PERMEA_CLIENT_CLI_EXPORT_BIN_ROWS_H_

#include <vector>

#include "client/cli/output/rows.h"
#include "permea/v1/model.pb.h"

namespace permea::cli {

inline std::vector<Field> BinFields(const v1::HistogramChunk& chunk) {
  std::vector<Field> fields;
  for (const auto& axis : chunk.coordinates()) fields.push_back({axis.name(), Field::Kind::kKey});
  fields.push_back({"log_count", Field::Kind::kMeasured});
  if (chunk.fractions()) fields.push_back({"log_fraction", Field::Kind::kMeasured});
  for (const auto& size : chunk.sizes()) fields.push_back({size.name(), Field::Kind::kMeasured});
  return fields;
}

// Returns `row` with the cells of one bin added.
inline Row BinRow(const v1::HistogramChunk& chunk, int bin, Row row = {}) {
  for (const auto& axis : chunk.coordinates()) row.emplace_back(int64_t{axis.values(bin)});
  if (chunk.fractions()) row.emplace_back();  // the count is not known
  row.emplace_back(Measurement{chunk.log_count(bin), chunk.log_count_error(bin)});
  for (const auto& size : chunk.sizes()) {
    row.emplace_back(Measurement{size.values(bin), size.errors(bin)});
  }
  return row;
}

}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_EXPORT_BIN_ROWS_H_
