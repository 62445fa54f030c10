// The one way to pass an error on. No installed header includes this file.
#ifndef PERMEA_CORE_BASE_STATUS_MACROS_H_
#define PERMEA_CORE_BASE_STATUS_MACROS_H_

#include <utility>

#include "absl/status/status.h"

#define PERMEA_RETURN_IF_ERROR(...)                                             \
  do {                                                                          \
    if (absl::Status failure_ = (__VA_ARGS__); !failure_.ok()) return failure_; \
  } while (false)

// Write PERMEA_ASSIGN_OR_RETURN(const int length, ParseSize(text)). It makes several statements, so
// it needs braces as the body of an `if` or a loop.
#define PERMEA_ASSIGN_OR_RETURN(target, ...) PERMEA_ASSIGN_AT_LINE(__LINE__, target, __VA_ARGS__)
#define PERMEA_ASSIGN_AT_LINE(line, target, ...) PERMEA_ASSIGN_THROUGH(line, target, __VA_ARGS__)
#define PERMEA_ASSIGN_THROUGH(line, target, ...)          \
  auto result_##line = (__VA_ARGS__);                     \
  if (!result_##line.ok()) return result_##line.status(); \
  target = *std::move(result_##line)  // NOLINT(bugprone-macro-parentheses): it may be a declaration

#endif  // PERMEA_CORE_BASE_STATUS_MACROS_H_
