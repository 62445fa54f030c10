// Prints the number of self-avoiding walks of 10 steps on the square lattice.
#include <cmath>
#include <iostream>

#include "permea/core/exact/enumeration.h"
#include "permea/core/histogram/pool.h"
#include "permea/core/thermo/reweighter.h"

#if __has_include("core/model/model.h")
#error "Permea's headers could hide another project's"
#endif

int main() {
  constexpr int kLength = 10;
  const permea::Model model = *permea::Model::Create({.name = "full"});
  permea::Pool pool(model, kLength);
  if (!pool.Add(permea::Enumerate(model, kLength)->Tallies().back()).ok()) return 1;
  const permea::Reweighter reweighter(pool.Unfold(model.height_rule()));
  const permea::Answer answer = reweighter.At(permea::kUnitWeights);
  std::cout << std::lround(std::exp(answer.value[permea::Field::kLogZ])) << "\n";
}
