// Draws each walk from a swarm of its own.
//
// A swarm's pick would be exact if swarms were chosen in proportion to their estimates of Z. So a
// swarm is accepted with a chance of its estimate over a bound, and only one that passes the bound
// is drawn too seldom. Trial swarms teach the lookahead, choose the size at which the estimates
// scatter little, and set the bound.
#ifndef PERMEA_CORE_WALKS_GROWN_WALKS_H_
#define PERMEA_CORE_WALKS_GROWN_WALKS_H_

#include <cstdint>
#include <memory>
#include <vector>

#include "core/walks/lookahead.h"
#include "core/walks/walk_source.h"

namespace permea {

class GrownWalks final : public WalkSource {
 public:
  // It fails as WalkSource::Create() does.
  static absl::StatusOr<std::unique_ptr<GrownWalks>> Create(const WalkEnsemble& ensemble,
                                                            const StopFlag& stop);
  static int64_t BytesOfLargestSwarm(const WalkEnsemble& ensemble);

  const Trial& trial() const override { return trial_; }
  std::vector<WalkSites> Draw(uint64_t seed, int first, int count,
                              const StopFlag& stop) const override;

  // These three are for measurements of the method.
  const Lookahead& lookahead() const { return lookahead_; }
  int swarm_size() const { return swarm_size_; }
  double log_bound() const { return log_bound_; }

 private:
  explicit GrownWalks(const WalkEnsemble& ensemble) : ensemble_(ensemble), lookahead_(ensemble) {}
  void RunTrial(const StopFlag& stop);

  const WalkEnsemble ensemble_;
  Lookahead lookahead_;
  int swarm_size_ = 0;
  double log_bound_ = 0;
  Trial trial_;
};

}  // namespace permea

#endif  // PERMEA_CORE_WALKS_GROWN_WALKS_H_
