// Rows of results as a table, CSV or JSON, streamed in bounded memory.
//
// Nothing is written before the first row or Finish(), so a command that fails early prints
// nothing. A command that fails later calls Finish() all the same, which keeps JSON valid.
#ifndef PERMEA_CLIENT_CLI_OUTPUT_ROWS_H_
#define PERMEA_CLIENT_CLI_OUTPUT_ROWS_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "absl/status/status.h"
#include "client/cli/output/sink.h"
#include "client/cli/output/text.h"

namespace permea::cli {

enum class Format { kTable, kCsv, kJson };

// An absent value, like one that is not finite, is null in JSON and empty in CSV.
using Cell =
    std::variant<std::monostate, bool, int64_t, uint64_t, double, Measurement, std::string>;
using Row = std::vector<Cell>;

struct Field {
  enum class Kind {
    kPlain,
    kKey,       // tells rows apart, so a table that is too wide repeats it in each part
    kMeasured,  // holds a Measurement: NAME and NAME_error in CSV and JSON
    kRemark,    // long text, which a table moves to a footnote
  };
  std::string name;
  Kind kind = Kind::kPlain;
};

class RowWriter {
 public:
  static std::unique_ptr<RowWriter> Create(Format format, std::vector<Field> fields, Sink sink);
  virtual ~RowWriter() = default;

  // The row must have one cell for each field.
  virtual absl::Status Add(const Row& row) = 0;
  virtual absl::Status Finish() = 0;
};

// Makes a table for `width` columns, or of any width.
std::unique_ptr<RowWriter> CreateTable(std::vector<Field> fields, Sink sink,
                                       std::optional<int> width);

absl::Status WriteRows(Format format, std::vector<Field> fields, const std::vector<Row>& rows,
                       const Sink& sink);

// Writes one row on its own: an object in JSON, and a line for each field in a table.
absl::Status WriteRecord(Format format, const std::vector<Field>& fields, const Row& row,
                         const Sink& sink);

// Returns a cell as a table shows it.
std::string CellText(const Cell& cell);

}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_OUTPUT_ROWS_H_
