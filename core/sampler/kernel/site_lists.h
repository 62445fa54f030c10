// The visited sites of short walks, as plain lists that are searched whole at each step.
//
// A list has a byte for each coordinate, and is cut into parts of 64 sites. A part has a row for
// its even sites and one for its odd sites. On a bipartite lattice only one of them can touch the
// endpoint, so one vector of 32 bytes for each axis tests a whole part.
#ifndef PERMEA_CORE_SAMPLER_KERNEL_SITE_LISTS_H_
#define PERMEA_CORE_SAMPLER_KERNEL_SITE_LISTS_H_

#include <cstddef>
#include <cstdint>

#include "core/sampler/kernel/swarm.h"
#include "core/sampler/kernel/visited_sites.h"
#include "hwy/aligned_allocator.h"

namespace permea {

class SiteLists final : public VisitedSites {
 public:
  // The bytes of longer walks would wrap.
  static constexpr int kLongest = 255;
  static constexpr int kRow = 32;
  static constexpr int kPart = 2 * kRow;

  // It serves neither trails nor contacts.
  SiteLists(const Swarm& swarm, int longest, int capacity);

  static size_t BytesFor(const Lattice& lattice, int sites) {
    return static_cast<size_t>((sites + kPart - 1) / kPart) * kPart * lattice.dimension;
  }

  void Extend(int32_t* blocked) override;
  void Copy(int from, int to) override;

 private:
  const Swarm& swarm_;
  size_t stride_;
  hwy::AlignedFreeUniquePtr<uint8_t[]> lists_;  // [walk][part][parity][axis][kRow]
};

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_KERNEL_SITE_LISTS_H_
