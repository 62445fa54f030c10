// Random numbers that are a pure function of a job's identity and a position in its work.
#ifndef PERMEA_CORE_SAMPLER_GUIDE_RANDOM_STREAM_H_
#define PERMEA_CORE_SAMPLER_GUIDE_RANDOM_STREAM_H_

#include <array>
#include <cstdint>

#include "absl/numeric/int128.h"
#include "core/sampler/guide/plan.h"

namespace permea {

// Philox 4x64, keyed by the seed and the stream. The counter holds the rest of the job's identity,
// the round, the unit and the draw, so no two of them can overlap.
class RandomStream {
 public:
  static constexpr uint64_t kProduction = 0;  // learning rounds count from 1

  RandomStream(const Plan& plan, uint64_t round, uint64_t unit);

  uint64_t Next() {
    if (unused_ == 0) Refill();
    return block_[--unused_];
  }
  // Returns a number from 0 up to, but not including, 1.
  double Uniform() { return static_cast<double>(Next() >> 11) * 0x1p-53; }

 private:
  void Refill();

  std::array<uint64_t, 2> key_;
  std::array<uint64_t, 4> counter_;
  std::array<uint64_t, 4> block_ = {};
  int unused_ = 0;
};

// Draws several small numbers from one word. Their bounds should multiply to far less than 2^64.
class RandomBits {
 public:
  explicit RandomBits(uint64_t word) : word_(word) {}

  int Below(uint32_t bound) {
    const absl::uint128 product = absl::uint128(word_) * bound;
    word_ = absl::Uint128Low64(product);
    return static_cast<int>(absl::Uint128High64(product));
  }

 private:
  uint64_t word_;
};

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_GUIDE_RANDOM_STREAM_H_
