// Assertions for invariants. They stay on in every build, so keep them out of the innermost loops.
#ifndef PERMEA_CORE_BASE_CHECK_H_
#define PERMEA_CORE_BASE_CHECK_H_

#include <cstdio>
#include <cstdlib>

// Ends the process unless the condition holds. It is for faults of Permea itself: bad input gets a
// status. The store survives, as it does any crash.
#define PERMEA_CHECK(condition) \
  ((condition) ? void() : ::permea::FailCheck(#condition, __FILE__, __LINE__))

namespace permea {

[[noreturn]] inline void FailCheck(const char* condition, const char* file, int line) {
  std::fprintf(stderr, "Permea has a fault; please report it: %s:%d requires %s\n", file, line,
               condition);
  std::abort();
}

}  // namespace permea

#endif  // PERMEA_CORE_BASE_CHECK_H_
