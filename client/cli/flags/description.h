// Looks things up in what a server says of its models. The command line has no tables of its own.
#ifndef PERMEA_CLIENT_CLI_FLAGS_DESCRIPTION_H_
#define PERMEA_CLIENT_CLI_FLAGS_DESCRIPTION_H_

#include <string>
#include <vector>

#include "permea/v1/description.pb.h"

namespace permea::cli {

// Returns the description of the server inside this program. Flags and help come from it, since
// they are needed before any server can be asked.
const v1::Description& OwnDescription();

// Returns the weights that have a flag, such as "w" for -w.
std::vector<std::string> WeightNames();

// Returns the preset that begins a model's name, or an empty entry.
const v1::Description::Preset& PresetOf(const v1::ModelSpec& model);
// Returns whether the model is the general polymer, or one of the presets that stand for it.
bool IsPolymer(const v1::ModelSpec& model);

// These return an empty entry if the description lacks the name. The temperature and the force
// count as weights.
const v1::Description::Preset& FindPreset(const v1::Description& description,
                                          const std::string& name);
const v1::Description::Weight& FindWeight(const v1::Description& description,
                                          const std::string& name);
const v1::Description::Field& FindField(const v1::Description& description,
                                        const std::string& name);

// Returns the letter of a weight, or of the temperature or the force, in a formula.
std::string SymbolOf(const v1::Description& description, const std::string& name);

}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_FLAGS_DESCRIPTION_H_
