#include "client/cli/output/text.h"

#include <cmath>
#include <random>
#include <regex>

#include "client/cli/process/child.h"
#include "gtest/gtest.h"

namespace permea::cli {
namespace {

TEST(ConciseText, RoundsValueAndErrorTogether) {
  const std::pair<Measurement, const char*> cases[] = {{{126.00512, 0.0021}, "126.005(2)"},
                                                       {{1.77431, 0.00149}, "1.7743(15)"},
                                                       {{0.5, 0.0096}, "0.500(10)"},
                                                       {{0.5, 0.00999}, "0.500(10)"},
                                                       {{0.5, 0.0196}, "0.50(2)"},
                                                       {{9.9996, 0.003}, "10.000(3)"},
                                                       {{0.002, 0.3}, "0.0(3)"},
                                                       {{-0.002, 0.3}, "0.0(3)"},
                                                       {{-3.14159, 0.04}, "-3.14(4)"},
                                                       {{12.34, 1.5}, "12.3(15)"},
                                                       {{1234.5, 56}, "1230(60)"},
                                                       {{1.234e-7, 4e-9}, "1.23(4)e-07"},
                                                       {{1e-9, 5e-7}, "0(5)e-07"},
                                                       {{6.0221e23, 3e20}, "6.022(3)e+23"},
                                                       {{1, 1e-40}, "1.000000000(0)"},
                                                       {{0, 5e-324}, "0(5)e-324"},
                                                       {{0.25, 0}, "0.25"},
                                                       {{-0.0, 0}, "0"},
                                                       {{M_PI, 0}, "3.141592654"}};
  for (const auto& [measurement, text] : cases) EXPECT_EQ(ConciseText(measurement), text);
}

TEST(ConciseText, ReadsBackToWithinHalfItsLastDigit) {
  std::mt19937_64 random(1);
  std::uniform_real_distribution<double> uniform(-1, 1);
  const std::regex form(R"((-?\d+(?:\.(\d+))?)\((\d+)\)(?:e([-+]\d+))?)");
  for (int trial = 0; trial < 3000; ++trial) {
    const double value = uniform(random) * std::pow(10, uniform(random) * (trial % 2 ? 250 : 8));
    const double error = std::abs(value) * std::pow(10, 5 * uniform(random) - 2);
    const std::string text = ConciseText({value, error});
    std::smatch parts;
    ASSERT_TRUE(std::regex_match(text, parts, form)) << text;
    const double scale = parts[4].matched ? std::pow(10, std::stoi(parts[4])) : 1;
    const double shown_error = std::stod(parts[3]) * scale * std::pow(10, -parts[2].length());
    // The error shown is at least 2 in the last digit that counts.
    EXPECT_NEAR(shown_error, error, 0.2501 * shown_error) << text;
    EXPECT_NEAR(std::stod(parts[1]) * scale, value, 0.2501 * shown_error) << text;
  }
}

TEST(DurationText, CarriesIntoTheNextUnit) {
  EXPECT_EQ(DurationText(0.2), "0s");
  EXPECT_EQ(DurationText(59.7), "1m00s");
  EXPECT_EQ(DurationText(7620), "2h07m");
}

TEST(ShellWord, ComesBackUnchangedFromAShell) {
  for (const std::string word :
       {"plain", "", "my runs", "Ann's \"data\"", "$HOME `x` \\ * ~", "a\nb"}) {
    EXPECT_EQ(RunChild({"sh"}, "printf '[%s]' " + ShellWord(word))->output, "[" + word + "]");
  }
}

}  // namespace
}  // namespace permea::cli
