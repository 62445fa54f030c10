#include "core/sampler/guide/random_stream.h"

#include "core/sampler/guide/philox.h"

namespace permea {
namespace {

// Returns the 64-bit FNV-1a hash. The library hashes on offer may change between versions or
// processes.
uint64_t StableHash(const std::string& text) {
  uint64_t hash = 0xcbf29ce484222325;
  for (unsigned char byte : text) hash = (hash ^ byte) * 0x100000001b3;
  return hash;
}

}  // namespace

RandomStream::RandomStream(const Plan& plan, uint64_t round, uint64_t unit)
    : key_{plan.seed, plan.stream}, counter_{0, unit, round, StableHash(RandomStreamName(plan))} {}

void RandomStream::Refill() {
  block_ = Philox(counter_, key_);
  ++counter_[0];
  unused_ = static_cast<int>(block_.size());
}

}  // namespace permea
