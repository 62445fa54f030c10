#include "client/cli/flags/description.h"

#include "server/server.h"

namespace permea::cli {
namespace {

template <typename Entry>
const Entry& FindEntry(const google::protobuf::RepeatedPtrField<Entry>& list,
                       const std::string& name) {
  for (const Entry& entry : list) {
    if (entry.name() == name) return entry;
  }
  return Entry::default_instance();
}

}  // namespace

const v1::Description& OwnDescription() {
  static const auto* const kDescription = new v1::Description(BuiltInDescription());
  return *kDescription;
}

std::vector<std::string> WeightNames() {
  std::vector<std::string> names;
  for (const auto& weight : OwnDescription().weights()) names.push_back(weight.name());
  return names;
}

const v1::Description::Preset& FindPreset(const v1::Description& description,
                                          const std::string& name) {
  return FindEntry(description.presets(), name);
}

const v1::Description::Preset& PresetOf(const v1::ModelSpec& model) {
  return FindPreset(OwnDescription(), model.name().substr(0, model.name().find(' ')));
}

bool IsPolymer(const v1::ModelSpec& model) { return !PresetOf(model).stands_for().empty(); }

const v1::Description::Weight& FindWeight(const v1::Description& description,
                                          const std::string& name) {
  const v1::Description::Weight& weight = FindEntry(description.weights(), name);
  return weight.name().empty() ? FindEntry(description.thermal_variables(), name) : weight;
}

const v1::Description::Field& FindField(const v1::Description& description,
                                        const std::string& name) {
  return FindEntry(description.fields(), name);
}

std::string SymbolOf(const v1::Description& description, const std::string& name) {
  const std::string& symbol = FindWeight(description, name).symbol();
  return symbol.empty() ? name : symbol;
}

}  // namespace permea::cli
