#include "client/cli/output/rows.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "core/base/status_macros.h"
#include "nlohmann/json.hpp"

namespace permea::cli {
namespace {

constexpr size_t kBytesPerWrite = 1 << 16;

void AppendJsonString(std::string_view text, std::string& json) {
  // A file's name may be any bytes, and those that are not UTF-8 become U+FFFD.
  json += nlohmann::json(text).dump(/*indent=*/-1, ' ', /*ensure_ascii=*/false,
                                    nlohmann::json::error_handler_t::replace);
}

void AppendCsvString(const std::string& text, std::string& csv) {
  // A spreadsheet would run a cell that starts like a formula, and may trim it first.
  const size_t first = text.find_first_not_of(' ');
  const bool risky = first != std::string::npos && absl::StrContains("=+-@\t\r\n", text[first]);
  const char* guard = risky ? "'" : "";
  if (text.find_first_of(",;\"\t\r\n") == std::string::npos) {
    absl::StrAppend(&csv, guard, text);
  } else {
    absl::StrAppend(&csv, "\"", guard, absl::StrReplaceAll(text, {{"\"", "\"\""}}), "\"");
  }
}

// One row as a JSON object or a line of CSV. The two have the same names in the same order.
class RowEncoder {
 public:
  RowEncoder(Format format, std::vector<Field> fields)
      : json_(format == Format::kJson), fields_(std::move(fields)) {
    for (const Field& field : fields_) {
      AddName(field.name);
      if (field.kind == Field::Kind::kMeasured) AddName(field.name + "_error");
    }
  }

  std::string CsvHeader() const { return absl::StrJoin(names_, ",") + "\n"; }

  void Append(const Row& row, std::string& text) const {
    auto prefix = prefixes_.begin();
    const auto append = [&](const Cell& cell) { AppendCell(cell, text += *prefix++); };
    for (size_t i = 0; i < fields_.size(); ++i) {
      if (const auto* measurement = std::get_if<Measurement>(&row[i])) {
        append(measurement->value);
        append(measurement->error);
      } else {
        append(row[i]);
        if (fields_[i].kind == Field::Kind::kMeasured) append(Cell());
      }
    }
    text += json_ ? '}' : '\n';
  }

 private:
  void AddName(const std::string& name) {
    std::string& prefix = prefixes_.emplace_back();
    if (json_) {
      prefix = names_.empty() ? "{" : ", ";
      AppendJsonString(name, prefix);
      prefix += ": ";
    } else if (!names_.empty()) {
      prefix = ",";
    }
    AppendCsvString(name, names_.emplace_back());
  }

  void AppendCell(const Cell& cell, std::string& text) const {
    if (const auto* number = std::get_if<double>(&cell); number && std::isfinite(*number)) {
      AppendExactText(*number, text);
    } else if (const auto* words = std::get_if<std::string>(&cell)) {
      json_ ? AppendJsonString(*words, text) : AppendCsvString(*words, text);
    } else if (const auto* truth = std::get_if<bool>(&cell)) {
      text += *truth ? "true" : "false";
    } else if (std::holds_alternative<int64_t>(cell) || std::holds_alternative<uint64_t>(cell)) {
      text += CellText(cell);
    } else if (json_) {
      text += "null";
    }
  }

  bool json_;
  std::vector<Field> fields_;
  std::vector<std::string> names_;
  std::vector<std::string> prefixes_;  // what stands before each value
};

class EncodedRows : public RowWriter {
 public:
  EncodedRows(Format format, std::vector<Field> fields, Sink sink)
      : json_(format == Format::kJson),
        encoder_(format, std::move(fields)),
        sink_(std::move(sink)),
        pending_(json_ ? "[" : encoder_.CsvHeader()) {}

  absl::Status Add(const Row& row) override {
    if (json_) pending_ += empty_ ? "\n" : ",\n";
    empty_ = false;
    encoder_.Append(row, pending_);
    return pending_.size() < kBytesPerWrite ? absl::OkStatus() : Flush();
  }

  absl::Status Finish() override {
    if (json_) pending_ += empty_ ? "]\n" : "\n]\n";
    return Flush();
  }

 private:
  absl::Status Flush() {
    absl::Status status = sink_.Write(pending_);
    pending_.clear();
    return status;
  }

  bool json_;
  RowEncoder encoder_;
  Sink sink_;
  std::string pending_;
  bool empty_ = true;
};

}  // namespace

std::unique_ptr<RowWriter> RowWriter::Create(Format format, std::vector<Field> fields, Sink sink) {
  if (format == Format::kTable) return CreateTable(std::move(fields), sink, sink.TerminalWidth());
  return std::make_unique<EncodedRows>(format, std::move(fields), std::move(sink));
}

absl::Status WriteRows(Format format, std::vector<Field> fields, const std::vector<Row>& rows,
                       const Sink& sink) {
  const std::unique_ptr<RowWriter> writer = RowWriter::Create(format, std::move(fields), sink);
  for (const Row& row : rows) PERMEA_RETURN_IF_ERROR(writer->Add(row));
  return writer->Finish();
}

absl::Status WriteRecord(Format format, const std::vector<Field>& fields, const Row& row,
                         const Sink& sink) {
  if (format == Format::kCsv) return WriteRows(format, fields, {row}, sink);
  std::string text;
  if (format == Format::kJson) {
    RowEncoder(format, fields).Append(row, text);
    return sink.Write(text + "\n");
  }
  size_t width = 0;
  for (const Field& field : fields) width = std::max(width, field.name.size());
  for (size_t i = 0; i < fields.size(); ++i) {
    const std::string value = CellText(row[i]);
    if (!value.empty()) absl::StrAppendFormat(&text, "%-*s  %s\n", width, fields[i].name, value);
  }
  return sink.Write(text);
}

}  // namespace permea::cli
