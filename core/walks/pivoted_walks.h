// Draws each long walk of the model localisation from a chain of pivots of its own. A trial chain
// finds how long one must run to forget where it began.
#ifndef PERMEA_CORE_WALKS_PIVOTED_WALKS_H_
#define PERMEA_CORE_WALKS_PIVOTED_WALKS_H_

#include <cstdint>
#include <vector>

#include "core/sampler/pivot/chain.h"
#include "core/walks/walk_source.h"

namespace permea {

class PivotedWalks final : public WalkSource {
 public:
  // Requires CanBePivoted(). If it is stopped, it is of no use.
  PivotedWalks(WalkEnsemble ensemble, const StopFlag& stop);
  static int64_t BytesOfChain(int length);

  const Trial& trial() const override { return trial_; }
  std::vector<WalkSites> Draw(uint64_t seed, int first, int count,
                              const StopFlag& stop) const override;

 private:
  const WalkEnsemble ensemble_;
  ChainWeights weights_;
  uint64_t sweeps_;
  Trial trial_;
};

}  // namespace permea

#endif  // PERMEA_CORE_WALKS_PIVOTED_WALKS_H_
