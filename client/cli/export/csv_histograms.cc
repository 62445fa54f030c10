// Writes histograms as one plain table. What describes it is in columns too, since pandas and
// spreadsheets would take a comment for a row.

#include "absl/strings/str_cat.h"
#include "client/cli/export/bin_rows.h"
#include "client/cli/export/histogram_file.h"
#include "client/cli/output/rows.h"
#include "core/base/status_macros.h"

namespace permea::cli {
namespace {

constexpr int64_t kCsvVersion = 1;
constexpr int64_t kRowsOfASpreadsheet = 1 << 20;

class CsvFile final : public HistogramFile {
 public:
  CsvFile(std::unique_ptr<WholeFile> file, const Provenance& provenance) : file_(std::move(file)) {
    const v1::ModelSpec& spec = provenance.model.spec();
    constants_ = {{"model", spec.name()},
                  {"dimension", int64_t{spec.dimension()}},
                  {"interface_dimension", int64_t{spec.interface_dimension()}}};
    for (const auto& [name, value] :
         std::map<std::string, double>(spec.fixed().begin(), spec.fixed().end())) {
      constants_.emplace_back("fixed_" + name, value);
    }
    constants_.emplace_back("height_rule", provenance.height_rule);
    constants_.emplace_back("format_version", kCsvVersion);
  }

  absl::Status Add(int length, const v1::HistogramChunk& chunk) override {
    if (writer_ == nullptr)
      writer_ = RowWriter::Create(Format::kCsv, FieldsOf(chunk), file_->sink());
    Row row;
    for (int bin = 0; bin < chunk.log_count_size(); ++bin, ++rows_) {
      row.assign(1, int64_t{length});
      row = BinRow(chunk, bin, std::move(row));
      for (const auto& [name, cell] : constants_) row.push_back(cell);
      PERMEA_RETURN_IF_ERROR(writer_->Add(row));
    }
    return absl::OkStatus();
  }

  absl::Status Commit() override {
    if (writer_ != nullptr) PERMEA_RETURN_IF_ERROR(writer_->Finish());
    if (rows_ >= kRowsOfASpreadsheet) {
      Tell(absl::StrCat("A spreadsheet would drop some of these ", rows_,
                        " rows; --length chooses fewer."));
    }
    return file_->Commit();
  }

 private:
  std::vector<Field> FieldsOf(const v1::HistogramChunk& chunk) const {
    std::vector<Field> fields = {{"length"}};
    for (const Field& field : BinFields(chunk)) fields.push_back(field);
    for (const auto& [name, cell] : constants_) fields.push_back({name});
    return fields;
  }

  const std::unique_ptr<WholeFile> file_;
  std::vector<std::pair<std::string, Cell>> constants_;
  std::unique_ptr<RowWriter> writer_;
  int64_t rows_ = 0;
};

absl::StatusOr<std::unique_ptr<HistogramFile>> CreateCsv(const std::string& path,
                                                         const Provenance& provenance) {
  PERMEA_ASSIGN_OR_RETURN(std::unique_ptr<WholeFile> file, WholeFile::Create(path));
  return std::make_unique<CsvFile>(std::move(file), provenance);
}

}  // namespace

HistogramFormat CsvHistograms() {
  return {.extension = ".csv", .holds_batches = false, .create = CreateCsv};
}

}  // namespace permea::cli
