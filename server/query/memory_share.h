// Memory that calls reserve before they allocate it. Any thread may call.
#ifndef PERMEA_SERVER_QUERY_MEMORY_SHARE_H_
#define PERMEA_SERVER_QUERY_MEMORY_SHARE_H_

#include <condition_variable>
#include <cstdint>
#include <functional>
#include <memory>

#include "absl/status/statusor.h"
#include "core/base/mutex.h"
#include "core/model/stop_flag.h"

namespace permea::server {

class MemoryShare {
 public:
  // A reservation, which starts as the estimated peak of a load. It must not outlive its share.
  class Lease {
   public:
    Lease(const Lease&) = delete;
    Lease& operator=(const Lease&) = delete;
    ~Lease();

    // Ends the load, and keeps `bytes` reserved for its result.
    void Settle(int64_t bytes);

   private:
    friend class MemoryShare;
    Lease(MemoryShare& share, int64_t bytes) : share_(share), bytes_(bytes) {}

    MemoryShare& share_;
    int64_t bytes_;
    bool loading_ = true;
  };

  // `make_room` ends a lease that is merely cached, and says whether there was one.
  MemoryShare(double bytes, std::function<bool()> make_room)
      : bytes_(bytes), make_room_(std::move(make_room)) {}

  // A caller may pass the share while nothing is held but its `own_bytes`. Otherwise it waits for
  // the loads that are under way, since they will end. A settled lease may belong to a stalled
  // client, so those are waited for only a moment, and then the result is kResourceExhausted.
  absl::StatusOr<std::unique_ptr<Lease>> Reserve(int64_t bytes, const StopFlag& stop,
                                                 int64_t own_bytes = 0);

  int64_t held_bytes() const;

 private:
  bool Fits(int64_t bytes, int64_t own_bytes) const ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
    return held_bytes_ <= own_bytes || held_bytes_ + bytes <= bytes_;
  }

  const double bytes_;
  const std::function<bool()> make_room_;
  mutable Mutex mutex_;
  std::condition_variable_any changed_;
  int64_t held_bytes_ ABSL_GUARDED_BY(mutex_) = 0;
  int loads_ ABSL_GUARDED_BY(mutex_) = 0;
};

}  // namespace permea::server

#endif  // PERMEA_SERVER_QUERY_MEMORY_SHARE_H_
