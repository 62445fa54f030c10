// What is fuzzed. scripts/fuzz runs each target under libFuzzer, and the ordinary tests replay it.
#ifndef PERMEA_TESTS_FUZZ_TARGET_H_
#define PERMEA_TESTS_FUZZ_TARGET_H_

#include <cstdio>
#include <cstdlib>
#include <string>
#include <vector>

#include "absl/status/status.h"

namespace permea::fuzz {

struct Target {
  // Says whether the input was accepted. Aborts if a promise is broken.
  bool (*run)(const std::string& input);
  // Inputs that are accepted. The product's own writers make them, so they follow its formats.
  std::vector<std::string> (*seeds)();
};

// One for each file NAME_target.cc.
namespace targets {
Target weights();
Target points();
Target progress();
Target stored();
Target requests();
Target archive();
}  // namespace targets

inline void Require(bool promise_kept, const char* promise) {
  if (promise_kept) return;
  std::fprintf(stderr, "Broken promise: %s\n", promise);
  std::abort();
}

// Returns status.ok(). A refusal must be one that can be shown to a user.
inline bool Accepted(const absl::Status& status) {
  if (status.ok()) return true;
  Require(!status.message().empty(), "a refusal has a message");
  // It travels in a gRPC header, which clients limit to 8 KiB.
  Require(status.message().size() < 2500, "a message is short");
  for (const unsigned char c : status.message()) {
    Require(c >= ' ' && c != 0x7F, "a message has no control characters");
  }
  return false;
}

}  // namespace permea::fuzz

#endif  // PERMEA_TESTS_FUZZ_TARGET_H_
