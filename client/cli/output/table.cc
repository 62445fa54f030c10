#include <algorithm>
#include <map>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_split.h"
#include "client/cli/output/rows.h"

namespace permea::cli {
namespace {

// Rows are aligned a page at a time, which bounds the memory.
constexpr size_t kRowsPerPage = 2000;
constexpr size_t kGap = 2;

struct TableColumn {
  Field field;
  std::vector<std::string> texts;
  size_t width = 0;  // 0 until it has a text; never shrinks, so that pages stay aligned
  bool words = false;
};

// Breaks a footnote between words.
std::string Wrapped(const std::string& text, size_t width) {
  std::string lines;
  size_t line_start = 0;
  for (absl::string_view word : absl::StrSplit(text, ' ')) {
    if (!lines.empty() && lines.size() - line_start + 1 + word.size() > width) {
      line_start = lines.size() + 1;
      lines += "\n   ";
    }
    absl::StrAppend(&lines, lines.empty() ? "" : " ", word);
  }
  return lines + "\n";
}

class Table : public RowWriter {
 public:
  Table(std::vector<Field> fields, Sink sink, std::optional<int> width)
      : sink_(std::move(sink)), width_(width ? *width : std::string::npos) {
    for (Field& field : fields) columns_.push_back({.field = std::move(field)});
  }

  absl::Status Add(const Row& row) override {
    for (size_t i = 0; i < columns_.size(); ++i) {
      TableColumn& column = columns_[i];
      std::string text = CellText(row[i]);
      if (!text.empty()) {
        if (column.field.kind == Field::Kind::kRemark) text = Footnote(text);
        column.width = std::max({column.width, text.size(), column.field.name.size()});
        column.words |= std::holds_alternative<std::string>(row[i]);
      }
      column.texts.push_back(std::move(text));
    }
    return ++rows_ < kRowsPerPage ? absl::OkStatus() : Finish();
  }

  absl::Status Finish() override {
    if (rows_ == 0) return absl::OkStatus();
    std::string page;
    for (const std::vector<const TableColumn*>& part : Parts()) {
      if (started_) page += '\n';
      started_ = true;
      AppendLine(part, std::nullopt, page);
      for (size_t row = 0; row < rows_; ++row) AppendLine(part, row, page);
    }
    if (!footnotes_.empty()) page += "\n" + footnotes_;
    for (TableColumn& column : columns_) column.texts.clear();
    rows_ = 0;
    marks_.clear();
    footnotes_.clear();
    return sink_.Write(page);
  }

 private:
  std::string Footnote(const std::string& remark) {
    const auto [entry, added] = marks_.emplace(remark, absl::StrCat("[", marks_.size() + 1, "]"));
    if (added) footnotes_ += Wrapped(absl::StrCat(entry->second, " ", remark), width_);
    return entry->second;
  }

  // Returns the columns of each part that fits the width. Keys and remarks are in all of them, so
  // that a doubtful value is never seen without its mark.
  std::vector<std::vector<const TableColumn*>> Parts() const {
    std::vector<const TableColumn*> repeated;
    std::vector<const TableColumn*> others;
    size_t repeated_width = 0;
    for (const TableColumn& column : columns_) {
      if (column.width == 0) continue;
      const Field::Kind kind = column.field.kind;
      const bool repeat = kind == Field::Kind::kKey || kind == Field::Kind::kRemark;
      (repeat ? repeated : others).push_back(&column);
      if (repeat) repeated_width += column.width + kGap;
    }
    std::vector<std::vector<const TableColumn*>> parts = {repeated};
    size_t used = repeated_width;
    for (const TableColumn* column : others) {
      if (used > repeated_width && used + column->width > width_) {
        parts.push_back(repeated);
        used = repeated_width;
      }
      parts.back().push_back(column);
      used += column->width + kGap;
    }
    for (std::vector<const TableColumn*>& part : parts) std::sort(part.begin(), part.end());
    return parts;
  }

  // Appends the line of a row or, without a row, the line of names.
  static void AppendLine(const std::vector<const TableColumn*>& part, std::optional<size_t> row,
                         std::string& page) {
    std::string line;
    for (const TableColumn* column : part) {
      const std::string& text = row ? column->texts[*row] : column->field.name;
      const size_t padding = column->width - text.size();
      line.append(column->words ? 0 : padding, ' ').append(text);
      line.append(kGap + (column->words ? padding : 0), ' ');
    }
    absl::StrAppend(&page, absl::StripTrailingAsciiWhitespace(line), "\n");
  }

  Sink sink_;
  size_t width_;
  std::vector<TableColumn> columns_;
  size_t rows_ = 0;
  std::map<std::string, std::string> marks_;
  std::string footnotes_;
  bool started_ = false;
};

struct CellFormatter {
  std::string operator()(std::monostate /*absent*/) const { return ""; }
  std::string operator()(bool truth) const { return truth ? "yes" : "no"; }
  std::string operator()(int64_t number) const { return absl::StrCat(number); }
  std::string operator()(uint64_t number) const { return absl::StrCat(number); }
  std::string operator()(double number) const { return absl::StrFormat("%.7g", number); }
  std::string operator()(Measurement measurement) const { return ConciseText(measurement); }
  std::string operator()(const std::string& words) const { return OnOneLine(words); }
};

}  // namespace

std::string CellText(const Cell& cell) { return std::visit(CellFormatter(), cell); }

std::unique_ptr<RowWriter> CreateTable(std::vector<Field> fields, Sink sink,
                                       std::optional<int> width) {
  return std::make_unique<Table>(std::move(fields), std::move(sink), width);
}

}  // namespace permea::cli
