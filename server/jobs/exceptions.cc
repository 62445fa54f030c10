#include "server/jobs/exceptions.h"

#include <new>

#include "absl/strings/str_cat.h"

namespace permea::server {

absl::Status CatchExceptions(const std::function<absl::Status()>& work) {
  try {
    return work();
  } catch (const std::bad_alloc&) {
    return absl::ResourceExhaustedError(
        "the server ran out of memory; try again when more is free");
  } catch (const std::exception& error) {
    return absl::InternalError(
        absl::StrCat("a fault in Permea (", error.what(), "); please report it"));
  }
}

}  // namespace permea::server
