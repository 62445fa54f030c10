// Decides which children of a swarm survive, with as little noise as their chances allow.
//
// A child at or above its target weight survives unchanged. A lighter one survives with a chance
// that is a power of 2^(-1/16), and then gains the reciprocal. A walk near its target has just one
// surviving child, since each death and each branching adds noise; see odds-inl.h.
//
// Within a walk, the number of survivors is the sum of the chances, rounded up or down. That takes
// one decision, and sharing them out takes one more for each direction but the last: does this
// child get the place that is left over, or one of the later ones? (The ordered pivotal method.)
//
// Between walks, each decision is made by a rotor: a fraction to which the probability is added,
// and which says yes whenever it passes a whole number. Walks of one length in nearby bins and with
// the same last steps share their rotors. So the number of them that rise, fall or die is right to
// within one, and their counts spread over the bins with almost no noise.
//
// Why each child survives with exactly its chance: a rotor starts at a uniform random fraction, and
// what is added to it depends only on shorter lengths and earlier decisions, which have their own
// random starts. It is therefore uniform at every use. Chances are rounded to about 1e-8.
#ifndef PERMEA_CORE_SAMPLER_KERNEL_ROULETTE_H_
#define PERMEA_CORE_SAMPLER_KERNEL_ROULETTE_H_

#include <array>
#include <cstdint>
#include <vector>

#include "absl/types/span.h"
#include "core/sampler/guide/guide.h"
#include "core/sampler/guide/random_stream.h"
#include "core/sampler/guide/ticks.h"
#include "core/sampler/kernel/swarm.h"

namespace permea {

class Roulette {
 public:
  // Swarm::child_gains are in units of 2^GainBits() ticks.
  static int GainBits(Edition edition) { return kTickBits - (edition == Edition::kFirst ? 2 : 4); }
  static constexpr int kFlatRotors = 8;
  static constexpr size_t kMostRotors = size_t{1} << 22;

  // The rotors of one length.
  struct Rotors {
    // These rotors choose between the first directions, which are alike as far as the interface can
    // tell. Each decision has kFlatRotors of them.
    uint32_t* flat;
    int flat_directions;
    uint32_t* by_state;  // [state][decision]
    int per_state;
  };

  // The guide must outlive it.
  explicit Roulette(const Guide& guide);

  // Draws the rotors for about this many walks of each length.
  void Shuffle(double walks, RandomStream& random);

  // Takes each walk's blocked directions, as bits, and leaves those of its surviving children.
  // Requires the children's prospects, and sets their gains.
  void Play(Swarm& swarm, int32_t* directions);

  absl::Span<const uint32_t> RotorsAt(int length) const {
    return {&rotors_[length * rotors_per_length()], rotors_per_length()};
  }

 private:
  size_t rotors_per_length() const { return flat_rotors_ + (rotors_per_state_ << state_bits_); }

  const Guide& guide_;
  int flat_directions_;
  int flat_rotors_;
  int rotors_per_state_;
  int state_bits_ = 0;
  std::vector<uint32_t> rotors_;  // the Rotors of each length in turn
};

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_KERNEL_ROULETTE_H_
