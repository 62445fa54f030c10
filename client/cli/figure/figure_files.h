// A figure on disk: NAME.png, .svg or .pdf, and its data beside it as NAME.csv.
//
// No file appears before Commit() has drawn the whole figure. gnuplot runs without a shell and
// never sees a file's name.
#ifndef PERMEA_CLIENT_CLI_FIGURE_FIGURE_FILES_H_
#define PERMEA_CLIENT_CLI_FIGURE_FIGURE_FILES_H_

#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "client/cli/figure/drawing.h"
#include "client/cli/output/sink.h"

namespace permea::cli {

class FigureFiles {
 public:
  // Finds out at once if the extension is unknown or the folder cannot be written.
  static absl::StatusOr<FigureFiles> Create(const std::string& path);

  // Opens the data file NAME + suffix + ".csv".
  absl::StatusOr<Sink> AddData(const std::string& suffix = "");

  absl::Status Commit(const Drawing& drawing);

  // Returns the picture's path, and then those of the data files.
  std::vector<std::string> paths() const;

 private:
  FigureFiles() = default;

  std::string stem_;
  std::string extension_;
  std::vector<std::unique_ptr<WholeFile>> files_;
};

}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_FIGURE_FIGURE_FILES_H_
