// Where results go. Every failed write is reported, so that a cut result is never a success.
#ifndef PERMEA_CLIENT_CLI_OUTPUT_SINK_H_
#define PERMEA_CLIENT_CLI_OUTPUT_SINK_H_

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"

namespace permea::cli {

// An open file descriptor, which it does not own. Writes are not buffered.
class Sink {
 public:
  Sink(int descriptor, std::string name) : descriptor_(descriptor), name_(std::move(name)) {}

  // Fails with kCancelled, and no message, if the reader of a pipe has gone.
  absl::Status Write(std::string_view text) const;

  // Returns the width in columns, or nothing unless this is a terminal.
  std::optional<int> TerminalWidth() const;

  int descriptor() const { return descriptor_; }

 private:
  int descriptor_;
  std::string name_;
};

Sink StandardOutput();
Sink StandardError();

// Writes the text to standard error as it is. A message that cannot be shown must not end the work.
void WriteToTerminal(std::string_view text);

// Writes the message to standard error, as plain text whatever names it holds, and with a line end.
void Tell(const std::string& message);

// A file that appears under its name only when it is whole. Until Commit(), and for good if it is
// destroyed first, an older file of that name is untouched. The new one takes over its permissions,
// and a symbolic link stays and leads to the new one.
class WholeFile {
 public:
  static absl::StatusOr<std::unique_ptr<WholeFile>> Create(const std::string& path);
  WholeFile(const WholeFile&) = delete;
  WholeFile& operator=(const WholeFile&) = delete;
  ~WholeFile();

  Sink sink() const;
  const std::string& path() const { return path_; }
  // Returns where the file is until Commit(), for a library that opens files itself.
  const std::string& draft() const { return draft_; }
  // Returns a name for these very bytes while the object lives, whoever else writes to path().
  std::string OpenedPath() const;

  absl::Status Commit();

 private:
  WholeFile(std::string path, std::string target, std::string draft, int descriptor)
      : path_(std::move(path)),
        target_(std::move(target)),
        draft_(std::move(draft)),
        descriptor_(descriptor) {}

  std::string path_;
  std::string target_;  // where the links of `path_` lead
  std::string draft_;
  int descriptor_;
};

// Returns the error "ACTION: what the system says of this errno". It is never kInvalidArgument,
// since the request was not wrong.
absl::Status SystemError(int number, const std::string& action);

}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_OUTPUT_SINK_H_
