// The reweighters that calls have prepared. Calls that want the same one share it, and the most
// recent stay after their calls have ended. Any thread may call.
#ifndef PERMEA_SERVER_QUERY_REWEIGHTER_CACHE_H_
#define PERMEA_SERVER_QUERY_REWEIGHTER_CACHE_H_

#include <chrono>
#include <condition_variable>
#include <functional>
#include <list>
#include <memory>
#include <string>
#include <tuple>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/mutex.h"
#include "core/thermo/reweighter.h"
#include "server/query/model_jobs.h"

namespace permea::server {

// Its memory counts against the server's for as long as a copy of this pointer lives.
using SharedReweighter = std::shared_ptr<const Reweighter>;

class ReweighterCache {
 public:
  using Key = std::tuple<std::string, int, HeightRule>;  // the model's key, and a length

  // Running jobs move on many times a second. An entry that lacks only their progress still serves
  // for `staleness` times the CPU time that it took, which bounds the effort of keeping up.
  ReweighterCache(double bytes, double staleness) : bytes_(bytes), staleness_(staleness) {}

  // Calls `prepare` unless another call has, or is doing so now, for the same sources.
  absl::StatusOr<SharedReweighter> Find(
      const Key& key, const std::vector<Source>& sources, const StopFlag& stop,
      const std::function<absl::StatusOr<SharedReweighter>()>& prepare);

  // Drops the oldest one that no call is using, and says whether there was one.
  bool DropOne();

 private:
  struct Entry {
    bool Serves(const std::vector<Source>& wanted) const;

    Key key;
    std::vector<Source> sources;
    bool preparing = true;
    std::chrono::steady_clock::time_point prepared_at;
    std::chrono::duration<double> shelf_life{};
    std::weak_ptr<const Reweighter> alive;
    SharedReweighter kept;  // null if it lives only as long as its calls
  };

  void Trim() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);

  const double bytes_;
  const double staleness_;
  Mutex mutex_;
  std::condition_variable_any prepared_;
  std::list<Entry> entries_ ABSL_GUARDED_BY(mutex_);  // the most recently used first
};

}  // namespace permea::server

#endif  // PERMEA_SERVER_QUERY_REWEIGHTER_CACHE_H_
