// Exact answers for any polymer, straight from the definitions: it lists every walk in
// floating-point space, and measures each afresh. It takes only the options from the model, and has
// its own lattices.
#ifndef PERMEA_TESTS_CORE_ORACLE_POLYMER_ORACLE_H_
#define PERMEA_TESTS_CORE_ORACLE_POLYMER_ORACLE_H_

#include <array>
#include <optional>
#include <vector>

#include "core/model/model.h"
#include "core/thermo/fields.h"

namespace permea {

struct MeasuredWalk {
  Counts counts;
  std::array<double, 3> sizes;
};

std::vector<MeasuredWalk> ListPolymers(const Model& model, int length);

// Returns the fields that the model reports, or nothing if no walk has a weight above 0.
std::optional<Fields> AverageOver(const std::vector<MeasuredWalk>& walks, const Model& model,
                                  int length, const Weights& weights);

}  // namespace permea

#endif  // PERMEA_TESTS_CORE_ORACLE_POLYMER_ORACLE_H_
