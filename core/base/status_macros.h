// The one way to pass an error on. No installed header includes this file.
#ifndef PERMEA_CORE_BASE_STATUS_MACROS_H_
#define PERMEA_CORE_BASE_STATUS_MACROS_H_

#include <utility>

#include "absl/status/status.h"

#define PERMEA_RETURN_IF_ERROR(...) PERMEA_RETURN_THROUGH(PERMEA_NEW_NAME(__COUNTER__), __VA_ARGS__)

// Write PERMEA_ASSIGN_OR_RETURN(const int length, ParseSize(text)). It makes several statements, so
// it needs braces as the body of an `if` or a loop.
#define PERMEA_ASSIGN_OR_RETURN(target, ...) \
  PERMEA_ASSIGN_THROUGH(PERMEA_NEW_NAME(__COUNTER__), target, __VA_ARGS__)

// The arguments below are names and declarations, which cannot stand in parentheses.
// NOLINTBEGIN(bugprone-macro-parentheses)
#define PERMEA_NEW_NAME(number) PERMEA_NUMBERED_NAME(number)
#define PERMEA_NUMBERED_NAME(number) outcome_##number
#define PERMEA_RETURN_THROUGH(name, ...)                            \
  do {                                                              \
    if (absl::Status name = (__VA_ARGS__); !name.ok()) return name; \
  } while (false)
#define PERMEA_ASSIGN_THROUGH(name, target, ...) \
  auto name = (__VA_ARGS__);                     \
  if (!name.ok()) return name.status();          \
  target = *std::move(name)
// NOLINTEND(bugprone-macro-parentheses)

#endif  // PERMEA_CORE_BASE_STATUS_MACROS_H_
