// The flags -T, --force and --energy. The service takes a temperature and a force wherever it takes
// a weight, so the command line calls all of them variables.
#ifndef PERMEA_CLIENT_CLI_FLAGS_THERMAL_FLAGS_H_
#define PERMEA_CLIENT_CLI_FLAGS_THERMAL_FLAGS_H_

#include <google/protobuf/map.h>

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "client/cli/input/command.h"

namespace permea::cli {

std::vector<Flag> ThermalFlags();

// Returns the names of the weights, and then "force" and "temperature".
std::vector<std::string> VariableNames();
// Returns "-w", "--force" or "-T".
std::string FlagOfVariable(const std::string& name);

// Puts the items of --energy into the `energies` of a request.
absl::Status ReadEnergies(const Arguments& arguments,
                          google::protobuf::Map<std::string, double>& energies);

// A server of release 0.1.0 would ignore energies, and refuses only the temperature that they need.
absl::Status EnergiesNeedATemperature(const std::string& other_remedy = "");

}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_FLAGS_THERMAL_FLAGS_H_
