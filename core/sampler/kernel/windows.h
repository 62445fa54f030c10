// The visited sites of any walks, as bits around their endpoints.
//
// A walk owns its last few vertices, and its window of surroundings.h. A step sets a bit or two of
// the window and reads those around the endpoint. Once in some tens of steps the endpoint comes
// near the edge, and the window is drawn afresh around it, from the walk's stretches. A step and a
// copy therefore cost about the same at any length and any density.
#ifndef PERMEA_CORE_SAMPLER_KERNEL_WINDOWS_H_
#define PERMEA_CORE_SAMPLER_KERNEL_WINDOWS_H_

#include <cstdint>
#include <cstring>
#include <vector>

#include "core/sampler/kernel/stretches.h"
#include "core/sampler/kernel/swarm.h"
#include "core/sampler/kernel/visited_sites.h"
#include "hwy/aligned_allocator.h"

namespace permea {

class Windows final : public VisitedSites {
 public:
  // Adds columns of its own to the swarm. The model and the surroundings must outlive it.
  Windows(const Model& model, const Surroundings& surroundings, Swarm& swarm, int capacity);

  // Returns the bytes that a walk owns.
  static int OwnBytes(const Model& model, const Surroundings& surroundings);

  // It also sets the surroundings.
  void Extend(int32_t* blocked) override;

  void Copy(int from, int to) override {
    const size_t stride = state_.stride;
    std::memcpy(&state_.owned[to * stride], &state_.owned[from * stride], stride);
  }

  // This is for the vector code.
  struct State {
    const Model& model;
    const Surroundings& surroundings;
    int stride;
    hwy::AlignedFreeUniquePtr<uint8_t[]> owned;  // by walk: its last vertices, then its window
    int32_t* origin;   // the cell that the origin would have, if the window reached so far
    int32_t* stretch;  // the walk's newest
    Stretches stretches;
    // These two are scratch space.
    std::vector<const Stretches::Vertices*> nearby;
    std::vector<int32_t> inside;
  };

 private:
  Swarm& swarm_;
  State state_;
};

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_KERNEL_WINDOWS_H_
