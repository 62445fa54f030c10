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
};
inline constexpr std::array<Step, 6> kKindsOfStep = {
    {{-1, false}, {0, false}, {1, false}, {-1, true}, {0, true}, {1, true}}};

struct QuantityDefinition {
  const char* name;            // one letter
  const char* meaning;         // "the number of vertices in the interface"
  const char* short_meaning;   // "in the interface"
  const char* weight;          // one letter
  const char* weight_meaning;  // "a vertex in the interface"
  // What a weight of 0 stands for. Without it, the weight cannot be 0.
  const char* zero_meaning = nullptr;
  // What a step adds to the count, from 0 to 15. The height has none, since it is the endpoint's
  // alone.
  int (*increment)(Step step) = nullptr;

  WeightRange default_focus = {0.25, 8};
  // Figures use this range for a linear axis, and begin to show the weight's effect at `example`.
  WeightRange linear_axis = {0.25, 5};
  double example = 2;

  bool is_height() const { return increment == nullptr; }
  // Returns a count that no walk of this length exceeds.
  int Largest(int length) const;
  bool DependsOnTurns() const;
  // Returns whether a walk and its mirror image in the interface can differ in it.
  bool DependsOnSide() const;

  // Accepts kSmallestWeight to kLargestWeight, and 0 if that has a meaning.
  absl::Status CheckWeight(double value) const;
};

// Returns the shortest text that reads back as the same number.
std::string FormatWeight(double weight);

}  // namespace permea

#endif  // PERMEA_CORE_QUANTITY_QUANTITY_H_
