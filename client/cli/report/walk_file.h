// The file that `permea walks` writes: a picture with its data, or the coordinates alone.
#ifndef PERMEA_CLIENT_CLI_REPORT_WALK_FILE_H_
#define PERMEA_CLIENT_CLI_REPORT_WALK_FILE_H_

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "client/cli/report/conditions.h"
#include "client/cli/report/walk_writers.h"

namespace permea::cli {

// It appears at Finish(), whole or not at all.
class WalkFile : public WalkWriter {
 public:
  struct Content {
    int64_t walks;
    v1::ModelSpec model;
    Energies energies;
    bool pulled;                      // whether there is a force
    std::vector<std::string> varied;  // the variables that differ between the walks
    std::optional<std::string> title;
  };

  // Finds out at once if the name or the content does not suit a format.
  static absl::StatusOr<std::unique_ptr<WalkFile>> Create(const std::string& path, Content content);

  virtual std::vector<std::string> paths() const = 0;
};

}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_REPORT_WALK_FILE_H_
