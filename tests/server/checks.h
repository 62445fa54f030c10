// What tests ask of files and refusals. Free of gRPC, which is slow to
// compile.
#ifndef PERMEA_TESTS_SERVER_CHECKS_H_
#define PERMEA_TESTS_SERVER_CHECKS_H_

#include <map>
#include <string>

#include "absl/status/status.h"
#include "gtest/gtest.h"

namespace permea::server {

// The bytes of every file below a folder, by path.
std::map<std::string, std::string> FilesIn(const std::string& folder);

testing::AssertionResult Refused(const absl::Status& status, absl::StatusCode code,
                                 const std::string& words);

}  // namespace permea::server

#endif  // PERMEA_TESTS_SERVER_CHECKS_H_
