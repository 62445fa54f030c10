#include "server/query/memory_share.h"

#include <chrono>
#include <utility>

#include "absl/strings/str_format.h"

namespace permea::server {

MemoryShare::Lease::~Lease() { Settle(0); }

void MemoryShare::Lease::Settle(int64_t bytes) {
  const MutexLock lock(share_.mutex_);
  share_.held_bytes_ += bytes - std::exchange(bytes_, bytes);
  if (std::exchange(loading_, false)) --share_.loads_;
  share_.changed_.notify_all();
}

absl::StatusOr<std::unique_ptr<MemoryShare::Lease>> MemoryShare::Reserve(int64_t bytes,
                                                                         const StopFlag& stop,
                                                                         int64_t own_bytes) {
  constexpr std::chrono::seconds kPatience(1);
  constexpr std::chrono::milliseconds kLookAgain(20);  // at the stop flag and the cache
  auto deadline = std::chrono::steady_clock::now() + kPatience;
  MutexLock lock(mutex_);
  while (!Fits(bytes, own_bytes)) {
    if (stop) return absl::CancelledError();
    lock.Unlock();
    const bool freed = make_room_();
    lock.Lock();
    if (freed || Fits(bytes, own_bytes)) continue;
    const auto now = std::chrono::steady_clock::now();
    if (loads_ > 0) deadline = now + kPatience;
    if (now > deadline) {
      return absl::ResourceExhaustedError(absl::StrFormat(
          "this call needs %.3g GiB more, and calls in flight hold %.3g of the %.3g GiB for "
          "queries; try again shortly, ask for fewer lengths, or give the server more memory",
          bytes / 0x1p30, held_bytes_ / 0x1p30, bytes_ / 0x1p30));
    }
    changed_.wait_for(mutex_, kLookAgain);
  }
  std::unique_ptr<Lease> lease(new Lease(*this, bytes));
  held_bytes_ += bytes;
  ++loads_;
  return lease;
}

int64_t MemoryShare::held_bytes() const {
  const MutexLock lock(mutex_);
  return held_bytes_;
}

}  // namespace permea::server
