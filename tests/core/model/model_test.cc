#include "core/model/model.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <set>

#include "core/model/focus.h"
#include "tests/core/specimens/specimens.h"

namespace permea {
namespace {

using ::testing::DoubleEq;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

std::string Refusal(const absl::Status& status) {
  EXPECT_EQ(status.code(), absl::StatusCode::kInvalidArgument);
  return std::string(status.message());
}

std::string Refusal(const ModelDescription& description) {
  return Refusal(Model::Create(description).status());
}

// Stores and random streams depend on this text.
TEST(Model, KeepsItsKey) {
  EXPECT_EQ(Model::Create({"full", 3, 2, {{"w", 6}, {"b", -0.0}}})->Key(),
            "full;hypercubic;d=3;k=2;b=0,w=6");
}

TEST(Model, DifferentModelsHaveDifferentKeys) {
  std::set<std::string> keys;
  for (const Model& model : EveryKindOfModel()) EXPECT_TRUE(keys.insert(model.Key()).second);
  EXPECT_NE(Model::Create({.name = "full", .fixed = {{"w", 6}}})->Key(),
            Model::Create({.name = "full", .fixed = {{"w", std::nextafter(6.0, 7.0)}}})->Key());
}

TEST(Model, RefusesWhatHasNoMeaning) {
  EXPECT_THAT(Refusal({"ful"}), HasSubstr("use one of full,"));
  EXPECT_THAT(Refusal({"full", 5}), HasSubstr("use 2, 3 or 4"));
  EXPECT_THAT(Refusal({"localisation", 3, 3}), HasSubstr("from 1 to 2"));
  EXPECT_THAT(Refusal({"pulled-localised", 3, 1}), HasSubstr("no height"));
  EXPECT_THAT(Refusal({"directed", 3}), HasSubstr("use 2"));
  EXPECT_THAT(Refusal({.name = "localisation", .fixed = {{"b", 2}}}),
              HasSubstr("omits the weight b"));
  for (double weight : {-1.0, 0.0, 1e7, std::nan(""), HUGE_VAL}) {
    EXPECT_THAT(Refusal({.name = "full", .fixed = {{"w", weight}}}), HasSubstr("w")) << weight;
  }
}

TEST(Model, AnswersOnlyAtItsFixedWeight) {
  const Model slice = Model::Create({.name = "full", .fixed = {{"w", 6}}}).value();
  EXPECT_TRUE(slice.CheckQueryWeight(Slot::kInterface, 6).ok());
  EXPECT_THAT(Refusal(slice.CheckQueryWeight(Slot::kInterface, 5)),
              HasSubstr("no answer at w = 5"));
}

TEST(Focus, FillsInTheDefaultAndRefusesBadRanges) {
  const Model full = ModelNamed("full");
  EXPECT_EQ(MakeFocus(full, {{"w", {1, 2}}}).value(), (Focus{{0, 8}, {1, 2}, {0.25, 8}}));
  EXPECT_THAT(Refusal(MakeFocus(full, {{"w", {2, 1}}}).status()), HasSubstr("lower end first"));
  EXPECT_THAT(Refusal(MakeFocus(ModelNamed("localisation"), {{"y", {1, 2}}}).status()),
              HasSubstr("omits"));
}

TEST(Focus, SpreadsEvenlyInTheLogarithm) {
  EXPECT_THAT(SpreadOver({0.5, 4}, 4), ElementsAre(0.5, DoubleEq(1), DoubleEq(2), 4));
  EXPECT_THAT(SpreadOver({0, 4}, 4), ElementsAre(0, 0.25, DoubleEq(1), 4));
  EXPECT_THAT(SpreadOver({3, 3}, 4), ElementsAre(3));
}

}  // namespace
}  // namespace permea
