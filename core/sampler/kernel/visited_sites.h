// The sites that each walk of a swarm has visited: what makes it avoid itself.
#ifndef PERMEA_CORE_SAMPLER_KERNEL_VISITED_SITES_H_
#define PERMEA_CORE_SAMPLER_KERNEL_VISITED_SITES_H_

#include <cstdint>

namespace permea {

// There are two kinds, which give the same answers: SiteLists for short walks, and Windows for all.
// The swarm that one is made for must outlive it.
class VisitedSites {
 public:
  virtual ~VisitedSites() = default;

  // Adds each walk's endpoint to its sites, and gives it a bit for each direction that is blocked.
  // Must be called once at each length, from 0.
  virtual void Extend(int32_t* blocked) = 0;

  // Call it whenever a walk's row in the swarm is copied.
  virtual void Copy(int from, int to) = 0;
};

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_KERNEL_VISITED_SITES_H_
