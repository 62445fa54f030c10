// Keeps the targets of scripts/fuzz alive, and what they have found mended.

#include <filesystem>
#include <fstream>
#include <sstream>

#include "gtest/gtest.h"
#include "tests/fuzz/target.h"

namespace permea::fuzz {
namespace {

using NamedTarget = std::pair<const char*, Target>;
using Fuzzing = ::testing::TestWithParam<NamedTarget>;

// A seed that is refused at the door would leave the fuzzer outside too.
TEST_P(Fuzzing, AcceptsEverySeedButNotNothing) {
  const Target& target = GetParam().second;
  const std::vector<std::string> seeds = target.seeds();
  ASSERT_FALSE(seeds.empty());
  for (size_t i = 0; i < seeds.size(); ++i) EXPECT_TRUE(target.run(seeds[i])) << "seed " << i + 1;
  EXPECT_FALSE(target.run(""));
}

// Each file in findings/ once crashed the target that its name starts with, or broke a promise.
TEST_P(Fuzzing, SurvivesItsFindings) {
  const auto& [name, target] = GetParam();
  for (const auto& file : std::filesystem::directory_iterator(PERMEA_FINDINGS)) {
    if (!file.path().filename().string().starts_with(name)) continue;
    std::ostringstream input;
    ASSERT_TRUE(input << std::ifstream(file.path()).rdbuf()) << file.path();
    std::cout << file.path() << std::endl;  // a broken promise aborts
    target.run(input.str());
  }
}

INSTANTIATE_TEST_SUITE_P(, Fuzzing,
                         ::testing::Values(NamedTarget{"weights", targets::weights()},
                                           NamedTarget{"points", targets::points()},
                                           NamedTarget{"progress", targets::progress()},
                                           NamedTarget{"stored", targets::stored()},
                                           NamedTarget{"requests", targets::requests()},
                                           NamedTarget{"archive", targets::archive()}),
                         [](const auto& each) { return std::string(each.param.first); });

}  // namespace
}  // namespace permea::fuzz
