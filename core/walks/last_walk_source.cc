#include "core/walks/last_walk_source.h"

#include "core/base/status_macros.h"

namespace permea {

absl::StatusOr<std::shared_ptr<const WalkSource>> LastWalkSource::FindOrCreate(
    const WalkEnsemble& ensemble, const StopFlag& stop) {
  const Key key = {ensemble.model.Key(), ensemble.length, ensemble.weights, ensemble.height_rule};
  if (const MutexLock lock(mutex_); key == key_) return source_;
  PERMEA_ASSIGN_OR_RETURN(const std::shared_ptr<const WalkSource> source,
                          WalkSource::Create(ensemble, stop));
  const MutexLock lock(mutex_);
  key_ = key;
  source_ = source;
  return source;
}

}  // namespace permea
