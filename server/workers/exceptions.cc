#include "server/workers/exceptions.h"

#include <new>
#include <system_error>

#include "absl/strings/str_cat.h"
#include "server/process/limits.h"

namespace permea::server {

absl::Status CatchExceptions(const std::function<absl::Status()>& work) {
  try {
    return work();
  } catch (const std::bad_alloc&) {
    return absl::ResourceExhaustedError(absl::StrCat(
        "the server ran out of memory", MemoryLimitRemark(), "; try again when more is free"));
  } catch (const std::exception& error) {
    const auto* refusal = dynamic_cast<const std::system_error*>(&error);
    if (refusal != nullptr && refusal->code() == std::errc::resource_unavailable_try_again) {
      return TooFewThreads();
    }
    return absl::InternalError(
        absl::StrCat("a fault in Permea (", error.what(), "); please report it"));
  }
}

}  // namespace permea::server
