#include "core/model/polymer.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <random>
#include <string>
#include <vector>

#include "core/model/focus.h"
#include "core/model/model.h"
#include "tests/core/specimens/specimens.h"

namespace permea {
namespace {

using testing::HasSubstr;

TEST(Sequence, IsReadInEitherCaseAndWithRepeats) {
  for (const auto& [text, letters] :
       {std::pair("hPph", "HPPH"), std::pair("(HP)2PH2", "HPHPPHH"),
        std::pair("P(h(HP)2)2", "PHHPHPHHPHP"), std::pair("H12", "HHHHHHHHHHHH"),
        std::pair("(H)1(P)", "HP")}) {
    EXPECT_EQ(Sequence::Parse(text)->letters(), letters);
  }
  const Sequence sequence = Sequence::Parse("HPP").value();
  EXPECT_TRUE(sequence.IsPolar(4));
  EXPECT_EQ(sequence.CountH(6), 3);
}

TEST(Sequence, NamesThePositionOfAFault) {
  for (const auto& [text, fault] :
       {std::pair("HPXH", "\"X\" at position 3"), std::pair("HPé", "\"é\" at position 3"),
        std::pair("2H", "position 1, which repeats nothing"), std::pair("HP0", "position 3"),
        std::pair("H(2P)", "position 3"), std::pair("HP)", "position 3, which closes no"),
        std::pair("H()", "position 3"), std::pair("H(P(H)", "position 2, which is never closed"),
        std::pair("", "no letters"), std::pair("(H999)999", "more than 16385"),
        std::pair("H99999999999999999999999", "more than 16385")}) {
    EXPECT_THAT(Sequence::Parse(text).status().ToString(), HasSubstr(fault));
  }
}

TEST(Polymer, HasOneNameHoweverItIsWritten) {
  const std::vector<std::pair<ModelDescription, std::string>> cases = {
      {{"polymer  size lattice=square vary=u,w walks=self-avoiding"}, "polymer vary=w,u size"},
      {{"collapse"}, "polymer vary=u size"},
      {{"collapse", 3}, "polymer vary=u lattice=cubic size"},
      {{.name = "collapse", .fixed = {{"u", 2}}}, "polymer size"},
      {{"adsorption vary=y,w ceiling=04"}, "polymer vary=w,y wall ceiling=4"},
      {{"copolymer sequence=h2p2"}, "polymer vary=b sequence=HHPP"},
      {{"hp-protein sequence=HPH"}, "polymer vary=u sequence=HPH"}};
  for (const auto& [description, name] : cases) EXPECT_EQ(Model::Create(description)->name(), name);
}

TEST(Polymer, IsTheSameModelWhenMadeFromItsName) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 500; ++trial) {
    const Model model = RandomPolymer(random);
    ModelDescription again = {model.name(), model.dimension(), model.interface_dimension()};
    for (Slot q : model.WithRole(Role::kFixed)) {
      again.fixed[model.quantity(q).weight] = model.fixed_weights()[q];
    }
    EXPECT_EQ(Model::Create(again)->Key(), model.Key());
    EXPECT_TRUE(MakeFocus(model, {}, 1 + trial * trial / 16).ok());
  }
}

TEST(Polymer, RefusesWhatHasNoMeaningWithTheReason) {
  const std::vector<std::pair<ModelDescription, std::string>> cases = {
      {{"polymer vary=b,w,y,u"}, "at most three"},
      {{"polymer vary=q"}, "no weight \"q\""},
      {{"polymer vary=u,u"}, "varied twice"},
      {{"polymer vary=u vary=w"}, "given twice"},
      {{"polymer size=no"}, "takes no value"},
      {{"polymer colour=red"}, "no option \"colour\""},
      {{"polymer lattice=kagome"}, "square, cubic"},
      {{"polymer lattice=fcc", 2}, "dimension 2 is not supported for the fcc lattice"},
      {{"polymer lattice=bcc", 3, 1}, "does not fit the bcc lattice"},
      {{"polymer wall", 3, 1}, "does not divide"},
      {{"polymer ceiling=-1"}, "from 0 up"},
      {{"polymer vary=k lattice=honeycomb"}, "turns at every vertex"},
      {{"polymer vary=u walks=trails sequence=HP"}, "trails take no sequence"},
      {{"polymer vary=w sequence=HP"}, "acts only through b and u"},
      {{"polymer vary=u sequence=PP"}, "has no H"},
      {{"polymer vary=b wall"}, "b has no effect"},
      {{"polymer vary=y ceiling=0"}, "y has no effect"},
      {{"polymer lattice=bcc wall ceiling=0"}, "no walk fits"},
      {{"polymer vary=y height=above"}, "clamped, absolute or signed"},
      {{"polymer vary=u height=signed"}, "acts only through y"},
      {{.name = "polymer height=signed", .fixed = {{"y", 0}}}, "infinite weight"},
      {{.name = "polymer vary=u", .fixed = {{"u", 2}}}, "both varied and fixed"},
      {{"hp-protein"}, "sequence needs a value"},
      {{"pulled-localised size"}, "polymer vary=w,y height=absolute"}};
  for (const auto& [description, reason] : cases) {
    const absl::Status status = Model::Create(description).status();
    EXPECT_EQ(status.code(), absl::StatusCode::kInvalidArgument) << description.name;
    EXPECT_THAT(status.ToString(), HasSubstr(reason));
  }
}

TEST(Polymer, KeepsALongSequenceOutOfItsTitle) {
  EXPECT_LT(Polymer("vary=b sequence=(HP)4000").Title().size(), 100);
}

// Programs that were written for three slots must keep their meaning.
TEST(Slots, StillLookLikeThree) {
  Weights weights = {1, 1, 1};
  EXPECT_EQ(weights, kUnitWeights);
  auto& [b, w, y] = weights;
  y = b + w;
  EXPECT_EQ(weights.height, 2);
}

}  // namespace
}  // namespace permea
