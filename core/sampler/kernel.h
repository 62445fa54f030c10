// The flatPERM kernel: grows walks depth first, under a frozen guide.
//
// Every free neighbour of a walk's endpoint is a child, with its parent's weight. A child that is
// lighter than its target plays roulette, and the others all go on, which is the enrichment. No
// walk is ever copied, so the first steps of a tour, and bins with few walks, are counted exactly.
//
// Why the estimate is unbiased. The children of one length lay their chances end to end, from a
// random start, and those that cross a whole number survive. Which children arrive at a length,
// and in what order, depends only on the starts of shorter lengths. Each child therefore survives
// with exactly its chance, and the expected weight of every walk is the weight of the root. The
// guide only sets the chances, so a poor guide costs precision and never correctness.
//
// A kernel is for one thread at a time.
#ifndef PERMEA_CORE_SAMPLER_KERNEL_H_
#define PERMEA_CORE_SAMPLER_KERNEL_H_

#include <cstdint>
#include <memory>

#include "core/model/stop_flag.h"
#include "core/sampler/guide.h"
#include "core/sampler/random_stream.h"
#include "core/sampler/sample_sums.h"

namespace permea {

class Kernel {
 public:
  // The guide must outlive the kernel.
  static std::unique_ptr<Kernel> Create(const Guide& guide);
  static double Bytes(const Model& model, int longest);
  virtual ~Kernel() = default;

  // Adds every walk of a tallied length to `sums`, and returns the number of steps taken.
  // Once `stop` is raised it returns early, and the sums are of no use.
  virtual uint64_t RunTours(uint64_t tours, RandomStream& random, SampleSums& sums,
                            const StopFlag& stop) = 0;
};

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_KERNEL_H_
