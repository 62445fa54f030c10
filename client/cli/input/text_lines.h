// The lines of a text file as UTF-8, however it was saved, in bounded memory.
//
// UTF-16 and UTF-32 are known by their first bytes. In any other file, a line that is not UTF-8 is
// taken for Windows-1252. Lines end with LF, CRLF or CR.
#ifndef PERMEA_CLIENT_CLI_INPUT_TEXT_LINES_H_
#define PERMEA_CLIENT_CLI_INPUT_TEXT_LINES_H_

#include <cstdint>
#include <functional>
#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace permea::cli {

inline constexpr size_t kLongestLine = 1 << 20;

// Returns kInvalidArgument with a message such as "line 3: CAUSE".
absl::Status LineError(int64_t line, absl::string_view cause);

class TextLines {
 public:
  // Gives the file's next bytes, and none at its end.
  using Source = std::function<absl::StatusOr<std::string>()>;

  explicit TextLines(Source source);
  ~TextLines();

  // Returns false at the end of the file. The line has no byte-order mark, and only plain spaces.
  absl::StatusOr<bool> Next(std::string& line);
  // Returns the number of the last line read, counting from 1.
  int64_t number() const { return number_; }

 private:
  class Decoder;

  absl::Status ReadBytes();
  absl::Status ChooseDecoder();
  absl::Status Refill();
  void Tidy(std::string& line);

  Source source_;
  std::unique_ptr<Decoder> wide_;  // null unless the file is UTF-16 or UTF-32
  std::unique_ptr<Decoder> utf8_;
  std::unique_ptr<Decoder> windows_;
  std::string bytes_;  // read but not decoded
  std::string text_;   // decoded, and given out up to `position_`
  size_t position_ = 0;
  int64_t number_ = 0;
  bool started_ = false;
  bool ended_ = false;
  bool after_return_ = false;
};

}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_INPUT_TEXT_LINES_H_
