// Checks the energies, the force and the temperature of a request against its model, and turns them
// into weights.
#ifndef PERMEA_SERVER_SPECS_ENERGIES_H_
#define PERMEA_SERVER_SPECS_ENERGIES_H_

#include <google/protobuf/map.h>

#include <optional>
#include <set>
#include <string>

#include "absl/status/statusor.h"
#include "core/model/model.h"
#include "core/thermo/thermal.h"

namespace permea::server {

// `given` has the names of the weights that have values or ranges, "temperature" and "force" among
// them. The result is empty without a temperature. Otherwise the caller sets that, and any force.
absl::StatusOr<std::optional<Thermal>> ParseEnergies(
    const Model& model, const google::protobuf::Map<std::string, double>& energies,
    const std::set<std::string>& given);

// Fails unless the model has an answer at these weights. Each is monotonic in the temperature and
// in the force, so the corners of a grid stand for all of it.
absl::Status CheckThermal(const Model& model, const Thermal& thermal);

// Only directed walks pass this.
absl::Status CheckAboveWeight(const Model& model, double weight);

}  // namespace permea::server

#endif  // PERMEA_SERVER_SPECS_ENERGIES_H_
