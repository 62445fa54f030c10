#include "client/cli/input/text_lines.h"

#include <iconv.h>

#include <algorithm>
#include <cerrno>
#include <string_view>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "core/base/status_macros.h"

namespace permea::cli {
namespace {

using std::string_view_literals::operator""sv;

struct Signature {
  std::string_view start;
  const char* name;
};

constexpr size_t kLongestSignature = 6;

constexpr Signature kWideEncodings[] = {{"\xFF\xFE\0\0"sv, "UTF-32LE"},
                                        {"\0\0\xFE\xFF"sv, "UTF-32BE"},
                                        {"\xFF\xFE", "UTF-16LE"},
                                        {"\xFE\xFF", "UTF-16BE"}};

constexpr Signature kBinaryFormats[] = {{"PK\3\4", "a workbook or another zip file"},
                                        {"\xD0\xCF\x11\xE0", "an Excel workbook"},
                                        {"\x1F\x8B", "compressed with gzip"},
                                        {"\x89HDF", "an HDF5 file"},
                                        {"\x93NUMPY", "a NumPy array"}};

const char* WideEncoding(std::string_view start) {
  for (const Signature& encoding : kWideEncodings) {
    if (start.starts_with(encoding.start)) return encoding.name;
  }
  // Without a mark, UTF-16 shows by the zero half of an ASCII letter.
  if (start.size() < 2 || (start[0] == 0) == (start[1] == 0)) return nullptr;
  return start[0] == 0 ? "UTF-16BE" : "UTF-16LE";
}

}  // namespace

class TextLines::Decoder {
 public:
  // `unit` is the size of the encoding's smallest character.
  Decoder(const char* encoding, size_t unit)
      : handle_(iconv_open("UTF-8", encoding)), unit_(unit) {}
  Decoder(const Decoder&) = delete;
  Decoder& operator=(const Decoder&) = delete;
  ~Decoder() {
    if (available()) iconv_close(handle_);
  }

  bool available() const { return reinterpret_cast<intptr_t>(handle_) != -1; }

  // Moves `bytes` to the end of `text`, with U+FFFD for what is no character. One that is cut short
  // stays behind, unless these bytes are the last.
  void Decode(std::string& bytes, bool last, std::string& text) {
    char* input = bytes.data();
    size_t input_left = bytes.size();
    while (input_left > 0) {
      char buffer[4096];
      char* output = buffer;
      size_t room = sizeof buffer;
      const bool done = available() && iconv(handle_, &input, &input_left, &output, &room) == 0;
      const int cause = available() ? errno : EILSEQ;
      text.append(buffer, output);
      if (done || cause == E2BIG) continue;
      if (cause == EINVAL && !last) break;
      // Without its converter, an 8-bit encoding still has its ASCII.
      const bool ascii = unit_ == 1 && absl::ascii_isascii(*input);
      text += ascii ? std::string(1, *input) : "\uFFFD";
      const size_t skipped = std::min(unit_, input_left);
      input += skipped;
      input_left -= skipped;
    }
    bytes.erase(0, bytes.size() - input_left);
  }

  std::string Decoded(std::string bytes) {
    std::string text;
    Decode(bytes, /*last=*/true, text);
    return text;
  }

 private:
  iconv_t handle_;
  size_t unit_;
};

absl::Status LineError(int64_t line, absl::string_view cause) {
  return absl::InvalidArgumentError(absl::StrCat("line ", line, ": ", cause));
}

TextLines::TextLines(Source source) : source_(std::move(source)) {}
TextLines::~TextLines() = default;

absl::StatusOr<bool> TextLines::Next(std::string& line) {
  line.clear();
  for (bool whole = false; !whole;) {
    if (position_ == text_.size()) {
      if (ended_ && line.empty()) return false;
      if (ended_) break;
      PERMEA_RETURN_IF_ERROR(Refill());
      continue;
    }
    if (std::exchange(after_return_, false) && text_[position_] == '\n') ++position_;
    const auto begin = text_.begin() + position_;
    const auto end =
        std::find_if(begin, text_.end(), [](char c) { return c == '\n' || c == '\r'; });
    line.append(begin, end);
    if (line.size() > kLongestLine) {
      return LineError(number_ + 1, "it is longer than 1 MiB; give a text file with a row a line");
    }
    whole = end != text_.end();
    after_return_ = whole && *end == '\r';
    position_ = end - text_.begin() + (whole ? 1 : 0);
  }
  ++number_;
  if (!std::all_of(line.begin(), line.end(), absl::ascii_isascii)) Tidy(line);
  return true;
}

absl::Status TextLines::ReadBytes() {
  PERMEA_ASSIGN_OR_RETURN(const std::string more, source_());
  ended_ = more.empty();
  bytes_ += more;
  return absl::OkStatus();
}

absl::Status TextLines::ChooseDecoder() {
  while (!ended_ && bytes_.size() < kLongestSignature) PERMEA_RETURN_IF_ERROR(ReadBytes());
  for (const Signature& format : kBinaryFormats) {
    if (!bytes_.starts_with(format.start)) continue;
    return absl::InvalidArgumentError(
        absl::StrCat("it is ", format.name, ", and not text; save the table as CSV"));
  }
  const char* encoding = WideEncoding(bytes_);
  if (encoding == nullptr) return absl::OkStatus();
  wide_ =
      std::make_unique<Decoder>(encoding, std::string_view(encoding).starts_with("UTF-16") ? 2 : 4);
  if (wide_->available()) return absl::OkStatus();
  return absl::FailedPreconditionError(
      absl::StrCat("this system's iconv cannot read ", encoding, "; save the file as UTF-8"));
}

absl::Status TextLines::Refill() {
  PERMEA_RETURN_IF_ERROR(std::exchange(started_, true) ? ReadBytes() : ChooseDecoder());
  text_.clear();
  position_ = 0;
  if (wide_ != nullptr) {
    wide_->Decode(bytes_, ended_, text_);
  } else {
    text_.swap(bytes_);
  }
  return absl::OkStatus();
}

void TextLines::Tidy(std::string& line) {
  if (utf8_ == nullptr) {
    utf8_ = std::make_unique<Decoder>("UTF-8", 1);
    windows_ = std::make_unique<Decoder>("CP1252", 1);
  }
  // Files that were joined have a mark at the start of each.
  if (line.starts_with("\uFEFF")) line.erase(0, std::string_view("\uFEFF").size());
  if (utf8_->Decoded(line) != line) line = windows_->Decoded(line);
  absl::StrReplaceAll({{"\u00A0", " "}, {"\u2009", " "}, {"\u202F", " "}, {"\u200B", ""}}, &line);
}

}  // namespace permea::cli
