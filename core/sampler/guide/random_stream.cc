#include "core/sampler/guide/random_stream.h"

#include "core/base/stable_hash.h"
#include "core/sampler/guide/philox.h"

namespace permea {

RandomStream::RandomStream(const Plan& plan, uint64_t round, uint64_t unit)
    : key_{plan.seed, plan.stream}, counter_{0, unit, round, StableHash(RandomStreamName(plan))} {}

void RandomStream::Refill() {
  block_ = Philox(counter_, key_);
  ++counter_[0];
  unused_ = static_cast<int>(block_.size());
}

}  // namespace permea
