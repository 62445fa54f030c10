// Draws independent walks from the Boltzmann distribution at one point. docs/walks.md has the
// methods, and how close to exact they are.
#ifndef PERMEA_CORE_WALKS_WALK_SOURCE_H_
#define PERMEA_CORE_WALKS_WALK_SOURCE_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "core/histogram/histogram.h"
#include "core/model/stop_flag.h"
#include "core/sampler/guide/random_stream.h"
#include "core/walks/walk.h"

namespace permea {

// It is immutable, and depends only on its ensemble.
class WalkSource {
 public:
  // What the trial runs showed.
  struct Trial {
    // Whether they agreed so well that the draws should be typical.
    bool settled = false;
    bool exact = false;
    std::optional<Estimate> log_z;  // pivots do not give it
  };

  // Makes the trial runs. Fails with kFailedPrecondition if they find no walk, and with kCancelled.
  // Requires a length from 1 to LongestDrawnWalk().
  static absl::StatusOr<std::unique_ptr<WalkSource>> Create(const WalkEnsemble& ensemble,
                                                            const StopFlag& stop);
  virtual ~WalkSource() = default;

  virtual const Trial& trial() const = 0;
  // Returns the walks from number `first` on: at most `count`, and as many as take a moment. There
  // is at least one, unless it is stopped. A walk depends only on the seed and on its number.
  virtual std::vector<WalkSites> Draw(uint64_t seed, int first, int count,
                                      const StopFlag& stop) const = 0;
};

int LongestDrawnWalk(const Model& model);
// These bound the memory of a source: while it is created or draws, and in between.
int64_t PeakBytesOfDrawing(const WalkEnsemble& ensemble);
int64_t BytesOfWalkSource(const WalkEnsemble& ensemble);

// For the sources themselves. No job has these random numbers. They do not depend on the weights.
RandomStream RandomForTrial(const WalkEnsemble& ensemble);
RandomStream RandomForWalk(const WalkEnsemble& ensemble, uint64_t seed, int number);

}  // namespace permea

#endif  // PERMEA_CORE_WALKS_WALK_SOURCE_H_
