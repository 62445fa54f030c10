#include "server/specs/description.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "core/lattice/lattices.h"
#include "core/model/model.h"
#include "gmock/gmock.h"
#include "tests/core/specimens/specimens.h"
#include "tests/server/served.h"

namespace permea::server {
namespace {

using ::testing::ElementsAre;

template <typename Entry>
const Entry* Named(const google::protobuf::RepeatedPtrField<Entry>& list, const std::string& name) {
  const auto found = std::find_if(list.begin(), list.end(),
                                  [&](const Entry& entry) { return entry.name() == name; });
  return found == list.end() ? nullptr : &*found;
}

TEST(Description, IsTrueOfWhatTheServerAnswers) {
  const Served served;
  const v1::Description description = served.Call(&Caller::Stub::Describe, "").value();
  ASSERT_EQ(description.presets_size(), 13);
  for (const v1::Description::Preset& preset : description.presets()) {
    if (!preset.stands_for().empty()) continue;
    SCOPED_TRACE(preset.name());
    const std::string model = "model {name: '" + preset.name() + "'} ";
    if (!preset.solved()) served.RunToSuccess(model + "length: 4 method: METHOD_ENUMERATION");
    const std::string query = model + (preset.solved() ? "lengths: -1 " : "lengths: 4 ");
    const auto takes = [&](const std::string& more) {
      return served.Call(&Caller::Stub::Query, query + more).ok();
    };

    const v1::QueryResponse answer = served.Ask(query);
    for (const v1::Column& column : answer.columns()) {
      EXPECT_NE(Named(description.fields(), column.name()), nullptr) << column.name();
    }
    for (const v1::Description::Weight& weight : description.weights()) {
      const bool own =
          std::count(preset.weights().begin(), preset.weights().end(), weight.name()) == 1;
      const auto at = [&](double value) {
        return absl::StrCat("weights {name: '", weight.name(), "' values: ", value, "}");
      };
      EXPECT_EQ(takes(at(weight.limits().low())) && takes(at(weight.limits().high())), own);
      EXPECT_FALSE(takes(at(2 * weight.limits().high())));
      EXPECT_EQ(takes(at(0)), own && weight.may_be_zero());
      EXPECT_EQ(Named(answer.columns(), weight.variance_field()) != nullptr,
                own && !weight.quantity().empty());
    }
    EXPECT_TRUE(takes("height_rule: " + v1::HeightRule_Name(preset.height_rule())));
    EXPECT_EQ(takes("height_rule: HEIGHT_RULE_SIGNED"), preset.offers_height_rules());
  }
}

TEST(Description, SaysWhatEachPolymerStandsForAndWhichOptionsThereAre) {
  const Served served;
  const v1::Description description = served.Call(&Caller::Stub::Describe, "").value();
  const auto name_of = [](const std::string& name) { return Model::Create({name})->name(); };
  for (const v1::Description::Preset& preset : description.presets()) {
    if (preset.stands_for().empty()) continue;
    const bool open = preset.stands_for().ends_with("=");
    EXPECT_EQ(name_of(preset.name() + (open ? " sequence=HP" : "")),
              preset.stands_for() + (open ? "HP" : ""));
  }
  ASSERT_EQ(description.options_size(), 9);
  for (const v1::Description::Option& option : description.options()) {
    const std::string word =
        option.name() + (option.example().empty() ? "" : "=" + option.example());
    ModelDescription model = {.name = "polymer " + word, .fixed = {{"y", 2}}};
    if (option.name() == "method") model = {.name = "localisation " + word};
    EXPECT_TRUE(Model::Create(model).ok() || option.name() == "sequence") << word;
  }
  EXPECT_THAT(Named(description.presets(), "localisation")->options(),
              ElementsAre("size", "method"));
  EXPECT_EQ(Named(description.fields(), "rg2")->label(), "⟨Rg²⟩");
}

TEST(Description, TakesInANewLatticeAndANewQuantity) {
  const Quantities quantities = {.interface = &kVerticesInInterface, .turns = &kTurningVertices};
  const v1::Description description = Describe({{"stiff", "a stiff chain", quantities, {&kFcc}}});
  EXPECT_THAT(description.presets(0).weights(), ElementsAre("w", "k"));
  EXPECT_EQ(description.presets(0).height_rule(), v1::HEIGHT_RULE_UNSPECIFIED);
  EXPECT_EQ(description.lattices(0).neighbours(), 12);
  EXPECT_EQ(description.weights(1).density_field(), "density_t");
  ASSERT_NE(Named(description.fields(), "covariance_mt"), nullptr);
  EXPECT_EQ(Named(description.fields(), "covariance_mt")->label(), "cov(m, t)/n");
}

}  // namespace
}  // namespace permea::server
