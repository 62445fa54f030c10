// A quantity as data: something that is counted along a walk, and the weight that goes with it.
//
// The sampler and the enumeration count it by its `increment`. The server passes its names, words
// and ranges on to the clients.
#ifndef PERMEA_CORE_QUANTITY_QUANTITY_H_
#define PERMEA_CORE_QUANTITY_QUANTITY_H_

#include <array>
#include <string>

#include "absl/status/status.h"

namespace permea {

inline constexpr double kSmallestWeight = 1e-6;
inline constexpr double kLargestWeight = 1e6;

struct WeightRange {
  double low = 1;
  double high = 1;
  friend bool operator==(const WeightRange&, const WeightRange&) = default;
};

// What a quantity can know about one step of a walk.
struct Step {
  int side;    // of the vertex that it reaches: -1 below the interface, 0 in it, and 1 above
  bool turns;  // whether there was a step before it, in another direction
  bool polar = false;  // whether that vertex has the letter P of a sequence
};
// Returns all steps to a vertex with one letter.
constexpr std::array<Step, 6> KindsOfStep(bool polar) {
  return {{{-1, false, polar},
           {0, false, polar},
           {1, false, polar},
           {-1, true, polar},
           {0, true, polar},
           {1, true, polar}}};
}

struct QuantityDefinition {
  const char* name;            // one letter
  const char* meaning;         // "the number of vertices in the interface"
  const char* short_meaning;   // "in the interface"
  const char* weight;          // one letter
  const char* weight_meaning;  // "a vertex in the interface"
  // What a weight of 0 stands for in the paper's models. Without it, only a polymer takes 0.
  const char* zero_meaning = nullptr;
  // The height and the contacts are more than a step knows, so the sampler and the enumeration have
  // code for each.
  enum class Source { kSteps, kEndpoint, kNeighbours };
  Source source = Source::kSteps;
  // What a step adds to the count, from 0 to 15, if the source is kSteps.
  int (*increment)(Step step) = [](Step) { return 0; };

  WeightRange default_focus = {0.25, 8};
  // Figures use this range for a linear axis, and begin to show the weight's effect at `example`.
  WeightRange linear_axis = {0.25, 5};
  double example = 2;

  bool is_height() const { return source == Source::kEndpoint; }
  bool is_contacts() const { return source == Source::kNeighbours; }
  int LargestIncrement() const;
  // Returns whether a walk and its mirror image in the interface can differ in it.
  bool DependsOnSide() const;
  // Returns whether it can tell any two layers apart.
  bool DependsOnInterface() const;

  // Accepts kSmallestWeight to kLargestWeight, and 0 if that has a meaning or is allowed.
  absl::Status CheckWeight(double value, bool allow_zero = false) const;
};

// Returns the shortest text that reads back as the same number.
std::string FormatWeight(double weight);

}  // namespace permea

#endif  // PERMEA_CORE_QUANTITY_QUANTITY_H_
