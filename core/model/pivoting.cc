#include "core/model/pivoting.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace permea {
namespace {

// Pivots begin to slow down at about w = limit exp(width / n^exponent), where Z(w) is some 7 Z(1).
struct Binding {
  int dimension;
  int interface_dimension;
  double limit;
  double width;
  double exponent;
};
constexpr std::array<Binding, 6> kBindings = {{{2, 1, 1, 0.8, 0.25},
                                               {3, 2, 1, 1.1, 0.41},
                                               {4, 3, 1, 2, 0.5},
                                               {3, 1, 1.4, 1.3, 0.25},
                                               {4, 2, 1.1, 1, 0.2},
                                               {4, 1, 2, 0.7, 0.1}}};

// The result has two digits of its distance from 1, so that a user can type it.
double WidthsBeyondBinding(const Model& model, int length, double widths) {
  const Binding& binding = *std::ranges::find_if(kBindings, [&](const Binding& one) {
    return one.dimension == model.dimension() &&
           one.interface_dimension == model.interface_dimension();
  });
  const double weight =
      binding.limit * std::exp(widths * binding.width / std::pow(length, binding.exponent));
  const double scale = std::pow(10, std::max(0.0, 1 - std::floor(std::log10(weight - 1))));
  return std::round(weight * scale) / scale;
}

}  // namespace

bool CanBePivoted(const Model& model) {
  return model.is_like_the_papers() && !model.directed() &&
         model.Reported() == std::vector{Slot::kInterface} &&
         model.role(Slot::kInterface) == Role::kBinned;
}

double EasyPivotWeight(const Model& model, int length) {
  return WidthsBeyondBinding(model, length, 1);
}

double HighestPivotWeight(const Model& model, int length) {
  constexpr int kAlwaysMoves = 32;
  return length <= kAlwaysMoves ? kLargestWeight : WidthsBeyondBinding(model, length, 4);
}

// The cost of flatPERM grows so quickly with the length that even slow pivots win in the end.
bool PivotsWinByFar(const Model& model, int length, double highest_weight) {
  const double widths = (model.has_sides() ? 0.75 : 0) + (length < 4096 ? 0 : 0.75);
  return length >= 1024 && highest_weight <= WidthsBeyondBinding(model, length, widths);
}

}  // namespace permea
