#include "tests/server/checks.h"

#include <filesystem>
#include <fstream>
#include <iterator>

#include "absl/strings/match.h"

namespace permea::server {

std::map<std::string, std::string> FilesIn(const std::string& folder) {
  std::map<std::string, std::string> files;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(folder)) {
    if (!entry.is_regular_file()) continue;
    std::ifstream file(entry.path(), std::ios::binary);
    files[entry.path()].assign(std::istreambuf_iterator<char>(file), {});
  }
  return files;
}

testing::AssertionResult Refused(const absl::Status& status, absl::StatusCode code,
                                 const std::string& words) {
  if (status.code() == code && absl::StrContains(status.message(), words)) {
    return testing::AssertionSuccess();
  }
  return testing::AssertionFailure()
         << "got " << status << "; wanted " << code << " with \"" << words << "\"";
}

}  // namespace permea::server
