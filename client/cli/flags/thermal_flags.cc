#include "client/cli/flags/thermal_flags.h"

#include "client/cli/flags/description.h"
#include "client/cli/input/values.h"
#include "core/base/status_macros.h"

namespace permea::cli {

std::vector<Flag> ThermalFlags() {
  const std::string heading = "Temperature and force";
  return {{"-T", "X", "The temperature", heading},
          {"--energy", "w=-1,...", "Each of these weights is exp(-energy / T)", heading},
          {"--force", "X", "Pulls on the endpoint: y is exp(force / T)", heading}};
}

std::vector<std::string> VariableNames() {
  std::vector<std::string> names = WeightNames();
  names.insert(names.end(), {"force", "temperature"});
  return names;
}

std::string FlagOfVariable(const std::string& name) {
  if (name == "temperature") return "-T";
  return (name.size() == 1 ? "-" : "--") + name;
}

absl::Status ReadEnergies(const Arguments& arguments,
                          google::protobuf::Map<std::string, double>& energies) {
  PERMEA_ASSIGN_OR_RETURN(const auto items, arguments.List("--energy", ParseAssignment));
  for (const auto& [name, text] : items) {
    if (energies.contains(name)) {
      return absl::InvalidArgumentError("--energy: " + name + " is given twice; give one energy");
    }
    PERMEA_ASSIGN_OR_RETURN(energies[name], Arguments::About("--energy", ParseNumber(text)));
  }
  return absl::OkStatus();
}

absl::Status EnergiesNeedATemperature(const std::string& other_remedy) {
  return absl::InvalidArgumentError(
      "--energy makes no weight without a temperature; give one with -T" + other_remedy);
}

}  // namespace permea::cli
