#include "client/cli/input/values.h"

#include <cmath>

#include "gmock/gmock.h"
#include "gtest/gtest.h"

namespace permea::cli {
namespace {

using ::testing::ElementsAre;

TEST(Durations, TakeUnitsAndBareSeconds) {
  const std::pair<const char*, double> cases[] = {
      {"90s", 90},     {"5m", 300},    {"2h", 7200},      {"1m30s", 90}, {"1.5", 1.5},
      {"250ms", 0.25}, {"2d", 172800}, {"1d12h", 129600}, {"1e3", 1000}};
  for (const auto& [text, seconds] : cases)
    EXPECT_EQ(ParseDuration(text).value_or(-1), seconds) << text;
}

TEST(Durations, RefuseWhatIsNoTime) {
  for (const char* text :
       {"", "s", "d", "0", "0s", "-5s", "-1", "nan", "inf", "5x", "5s junk", "1m30", "1e999",
        "1e300", "1d-5h", "-1d30h", "nand", "99999999999999999999h"}) {
    EXPECT_TRUE(absl::IsInvalidArgument(ParseDuration(text).status())) << text;
  }
}

TEST(Counts, AreExactTo64Bits) {
  EXPECT_EQ(*ParseCount("1e6"), 1000000);
  EXPECT_EQ(*ParseCount("2.5e3"), 2500);
  EXPECT_EQ(*ParseCount("010"), 10);
  EXPECT_EQ(*ParseCount("9007199254740993"), 9007199254740993);
  EXPECT_EQ(*ParseCount("18446744073709551615"), UINT64_MAX);
  for (const char* text :
       {"", "-1", "+-1", "1.5", "1e20", "18446744073709551616", "nan", "inf", "12x", "0x10"}) {
    EXPECT_FALSE(ParseCount(text).ok()) << text;
  }
  EXPECT_FALSE(ParseSize("0").ok());
  EXPECT_FALSE(ParseSize("4294967297").ok());
}

TEST(Values, AreNumbersAndGrids) {
  EXPECT_THAT(*ParseValues({"2", "0:0.4:5"}), ElementsAre(2, 0, 0.1, 0.2, 0.3, 0.4));
  EXPECT_THAT(*ParseValues({"3:1:3"}), ElementsAre(3, 2, 1));
  EXPECT_THAT(*ParseValues({"0.01:100:5:log"}), ElementsAre(0.01, 0.1, 1, 10, 100));
  EXPECT_THAT(*ParseValues({"2:2:1"}), ElementsAre(2));
  EXPECT_THAT(*ParseValues({"0.1234567890123456789"}), ElementsAre(0.1234567890123456789));
}

TEST(Values, LeaveTheJudgementOfWeightsToTheService) {
  EXPECT_THAT(*ParseValues({"-1", "inf", "nan"}), ElementsAre(-1, INFINITY, ::testing::IsNan()));
}

TEST(Values, RefuseMalformedAndHugeGrids) {
  for (const char* text : {"", "1x", "1 2", "1:2", "1:2:0", "1:2:-3", "1:2:2.5", "1:2:3:4",
                           "::", "0:1:3:log", "1:inf:3", "nan:1:3", "1:2:1e12", "1e999"}) {
    EXPECT_TRUE(absl::IsInvalidArgument(ParseValues({text}).status())) << text;
  }
}

}  // namespace
}  // namespace permea::cli
