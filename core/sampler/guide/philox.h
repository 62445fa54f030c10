// Philox 4x64 with ten rounds, from J K Salmon, M A Moraes, R O Dror and D E Shaw, "Parallel random
// numbers: as easy as 1, 2, 3" (2011). Stored jobs depend on every bit of it.
#ifndef PERMEA_CORE_SAMPLER_GUIDE_PHILOX_H_
#define PERMEA_CORE_SAMPLER_GUIDE_PHILOX_H_

#include <array>
#include <cstdint>

namespace permea {

// For each key, it maps counters one to one onto blocks of random bits.
constexpr std::array<uint64_t, 4> Philox(std::array<uint64_t, 4> counter,
                                         std::array<uint64_t, 2> key) {
  constexpr std::array<__uint128_t, 2> kMultipliers = {0xD2E7470EE14C6C93, 0xCA5A826395121157};
  // These are the fractional bits of the golden ratio and of the square root of 3.
  constexpr std::array<uint64_t, 2> kKeySteps = {0x9E3779B97F4A7C15, 0xBB67AE8584CAA73B};
#pragma GCC unroll 10
  for (int round = 0; round < 10; ++round) {
    const __uint128_t first = kMultipliers[0] * counter[0];
    const __uint128_t second = kMultipliers[1] * counter[2];
    counter = {
        static_cast<uint64_t>(second >> 64) ^ counter[1] ^ key[0], static_cast<uint64_t>(second),
        static_cast<uint64_t>(first >> 64) ^ counter[3] ^ key[1], static_cast<uint64_t>(first)};
    key = {key[0] + kKeySteps[0], key[1] + kKeySteps[1]};
  }
  return counter;
}

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_GUIDE_PHILOX_H_
