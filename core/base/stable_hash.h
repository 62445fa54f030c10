#ifndef PERMEA_CORE_BASE_STABLE_HASH_H_
#define PERMEA_CORE_BASE_STABLE_HASH_H_

#include <cstdint>
#include <string_view>

namespace permea {

// Returns the 64-bit FNV-1a hash. The library hashes on offer may change between versions or
// processes.
constexpr uint64_t StableHash(std::string_view text) {
  uint64_t hash = 0xcbf29ce484222325;
  for (const unsigned char byte : text) hash = (hash ^ byte) * 0x100000001b3;
  return hash;
}

}  // namespace permea

#endif  // PERMEA_CORE_BASE_STABLE_HASH_H_
