#include "server/specs/description.h"

#include <string>

#include "absl/strings/str_cat.h"
#include "core/model/model.h"
#include "core/model/pivoting.h"
#include "core/sampler/guide/plan.h"
#include "core/sampler/pivot/pivot_planning.h"
#include "core/thermo/fields.h"
#include "core/thermo/thermal.h"
#include "server/specs/specs.h"

namespace permea::server {
namespace {

// A logarithmic axis cannot begin at 0, so it begins here.
constexpr double kLowestOnALogarithmicAxis = 0.25;

// Returns the entry of that name, which is added at the end if it is new.
template <typename Entry>
Entry& EntryNamed(const std::string& name, google::protobuf::RepeatedPtrField<Entry>* list) {
  for (Entry& entry : *list) {
    if (entry.name() == name) return entry;
  }
  Entry& entry = *list->Add();
  entry.set_name(name);
  return entry;
}

void SetRange(const WeightRange& range, v1::WeightRange* proto) {
  proto->set_low(range.low);
  proto->set_high(range.high);
}

void AddWeight(const Model& model, Slot q, v1::Description& description) {
  const QuantityDefinition& quantity = model.quantity(q);
  v1::Description::Weight& weight = EntryNamed(quantity.weight, description.mutable_weights());
  weight.set_meaning(quantity.weight_meaning);
  weight.set_quantity(quantity.name);
  weight.set_quantity_meaning(quantity.meaning);
  weight.set_density_field(DescribeField(model.quantities(), DensityField(q)).name);
  weight.set_variance_field(DescribeField(model.quantities(), CovarianceField(q, q)).name);
  weight.set_follows_height_rule(quantity.is_height());
  SetRange({kSmallestWeight, kLargestWeight}, weight.mutable_limits());
  weight.set_may_be_zero(quantity.zero_meaning != nullptr);
  const auto [low, high] = quantity.default_focus;
  SetRange({low, high}, weight.mutable_default_focus());
  SetRange(quantity.linear_axis, weight.mutable_linear_axis());
  SetRange({low > 0 ? low : kLowestOnALogarithmicAxis, high}, weight.mutable_logarithmic_axis());
  weight.set_example(quantity.example);
}

void AddField(const FieldDescription& field, v1::Description& description) {
  v1::Description::Field& entry = EntryNamed(field.name, description.mutable_fields());
  entry.set_label(field.label);
  entry.set_meaning(field.meaning);
  entry.set_printed_label(field.printed_label);
  entry.set_logarithmic(field.spans_decades);
}

void AddLattice(const Lattice& lattice, v1::Description& description) {
  v1::Description::Lattice& entry = EntryNamed(lattice.name, description.mutable_lattices());
  entry.set_dimension(lattice.dimension);
  entry.set_neighbours(lattice.neighbours());
  entry.set_longest_enumeration(lattice.longest_enumeration);
}

absl::StatusOr<Model> FullestPolymer() {
  ModelDescription description = {PolymerOptions{.sized = true}.Name()};
  for (Slot q : kSlots) description.fixed[kUsualQuantities[q]->weight] = 1;
  return Model::Create(description);
}

void AddOptions(v1::Description& description) {
  for (const PolymerOption& option : AllPolymerOptions()) {
    v1::Description::Option& entry = *description.add_options();
    entry.set_name(option.name);
    entry.set_meaning(option.meaning);
    entry.set_example(option.example);
    entry.mutable_choices()->Add(option.choices.begin(), option.choices.end());
  }
}

void AddPreset(const Preset& preset, v1::Description& description) {
  // A polymer can have every weight and every field, whatever its preset.
  const Model model =
      (preset.options != nullptr ? FullestPolymer() : Model::FromPreset(preset)).value();
  v1::Description::Preset& entry = *description.add_presets();
  entry.set_name(preset.name);
  entry.set_summary(preset.summary);
  entry.set_offers_height_rules(model.offers_height_rules());
  entry.set_solved(model.directed());
  if (preset.options != nullptr) {
    entry.set_stands_for(
        absl::StrCat(kPolymerName, *preset.options != 0 ? " " : "", preset.options));
  }
  for (Slot q : model.Reported()) {
    entry.add_weights(model.quantity(q).weight);
    if (model.quantity(q).is_height()) entry.set_height_rule(SpecOf(model.height_rule()));
    AddWeight(model, q, description);
  }
  if (model.directed()) entry.add_weights(kAboveWeightName);
  for (const Lattice* lattice : preset.lattices) {
    entry.add_lattices(lattice->name);
    AddLattice(*lattice, description);
  }
  for (Field field : ReportedFields(model)) {
    AddField(DescribeField(model.quantities(), field), description);
  }
  if (CanBePivoted(model)) {
    for (const char* option : {kSizeOption, kMethodOption}) entry.add_options(option);
  }
}

// With energies of -1, the axes keep the weights near their default focus, and cross the usual
// transitions.
void AddThermalVariables(v1::Description& description) {
  v1::Description::Weight& force = *description.add_thermal_variables();
  force.set_name(kForceName);
  force.set_symbol("F");
  force.set_meaning("the force on the endpoint");
  force.set_density_field(DescribeField(kUsualQuantities, Field::kDensityH).name);
  force.set_variance_field(DescribeField(kUsualQuantities, Field::kVarianceH).name);
  force.set_follows_height_rule(true);
  SetRange({-kTemperatureLimits.high, kTemperatureLimits.high}, force.mutable_limits());
  force.set_may_be_zero(true);
  SetRange({0, 1.5}, force.mutable_linear_axis());
  SetRange({0.1, 1.5}, force.mutable_logarithmic_axis());
  force.set_example(0.5);

  v1::Description::Weight& temperature = *description.add_thermal_variables();
  temperature.set_name(kTemperatureName);
  temperature.set_symbol("T");
  temperature.set_meaning("the temperature");
  temperature.set_density_field(DescribeField(ThermalField::kEnergy).name);
  temperature.set_variance_field(DescribeField(ThermalField::kSpecificHeat).name);
  SetRange(kTemperatureLimits, temperature.mutable_limits());
  SetRange({0.5, 3}, temperature.mutable_linear_axis());
  SetRange({0.5, 5}, temperature.mutable_logarithmic_axis());
  temperature.set_example(1);

  for (ThermalField field : kThermalFields) AddField(DescribeField(field), description);
}

}  // namespace

v1::Description Describe(const std::vector<Preset>& presets) {
  v1::Description description;
  for (const Preset& preset : presets) AddPreset(preset, description);
  v1::Description::Weight& above = EntryNamed(kAboveWeightName, description.mutable_weights());
  above.set_meaning("a vertex above the interface");
  SetRange({kSmallestWeight, kLargestWeight}, above.mutable_limits());
  AddField({kSingularityField, "z*", "dominant singularity", "singularity"}, description);
  AddField(DescribeField(kUsualQuantities, Field::kLogZRatio), description);
  AddThermalVariables(description);
  AddOptions(description);
  description.set_longest_pivoted_walk(kLongestPivotedWalk);
  description.set_longest_walk(kLongestWalk);
  return description;
}

}  // namespace permea::server
