// Keeps the source that was last made, so that more walks at the same point need no new trial. A
// source depends only on its ensemble, so no walk changes by this. Any thread may call.
#ifndef PERMEA_CORE_WALKS_LAST_WALK_SOURCE_H_
#define PERMEA_CORE_WALKS_LAST_WALK_SOURCE_H_

#include <memory>
#include <string>
#include <tuple>

#include "core/base/mutex.h"
#include "core/walks/walk_source.h"

namespace permea {

class LastWalkSource {
 public:
  // It requires and fails as WalkSource::Create() does.
  absl::StatusOr<std::shared_ptr<const WalkSource>> FindOrCreate(const WalkEnsemble& ensemble,
                                                                 const StopFlag& stop);

 private:
  using Key = std::tuple<std::string, int, Weights, HeightRule>;

  Mutex mutex_;
  Key key_ ABSL_GUARDED_BY(mutex_);
  std::shared_ptr<const WalkSource> source_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace permea

#endif  // PERMEA_CORE_WALKS_LAST_WALK_SOURCE_H_
