// scripts/reproduce, at the budget that tries every step on short walks.

#include <csignal>
#include <filesystem>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "client/cli/output/text.h"
#include "gmock/gmock.h"
#include "tests/end_to_end/terminal.h"

namespace permea {
namespace {

using ::testing::ContainsRegex;
using ::testing::HasSubstr;

using Reproducing = Terminal;

std::string Reproduce(const std::string& words) {
  const std::filesystem::path script =
      std::filesystem::path(__FILE__).parent_path() / "../../scripts/reproduce";
  return cli::ShellWord(script) + " --permea permea --output 'my paper' " + words;
}

TEST_F(Reproducing, SurvivesAnInterruptionAndRepeatsNothing) {
  const std::unique_ptr<Process> first = Start(Reproduce("--budget tiny"));
  ASSERT_TRUE(Eventually([&] { return absl::StrContains(first->SoFar().errors, "Job 3"); }));
  first->Signal(SIGINT);
  EXPECT_EQ(first->Wait().status, 130);

  const Outcome whole = Run(Reproduce("--budget tiny"));
  ASSERT_EQ(whole.status, 0) << whole.errors;
  EXPECT_EQ(whole.output, Run("cat 'my paper/table.md'").output);
  EXPECT_THAT(whole.output, ContainsRegex("\\| 0\\.631\\(4\\) \\| 0\\.[567][0-9]+ ± 0\\.0"));
  const std::vector<Record> jobs = Json("permea jobs --data 'my paper/data'").Records();
  EXPECT_EQ(jobs.size(), 20);
  for (const Record& job : jobs) EXPECT_EQ(job.Number("tours"), 1000);
  for (const std::string name : {"pulled-bisolvent", "pulled-localised", "localised-bisolvent",
                                 "boundary", "exponents", "localisation", "three-parameters"}) {
    for (const std::string extension : {".png", ".csv"}) {
      EXPECT_EQ(Run(absl::StrCat("test -s 'my paper/figures/", name, extension, "'")).status, 0)
          << name;
    }
  }

  const std::string listing = "ls -l --full-time 'my paper/figures' 'my paper/findings'";
  const std::string before = Run(listing).output;
  EXPECT_EQ(Run(Reproduce("--budget tiny")).output, whole.output);
  EXPECT_EQ(Json("permea jobs --data 'my paper/data'").Records(), jobs);
  EXPECT_EQ(Run(listing).output, before);
}

TEST_F(Reproducing, RefusesABadBudgetBeforeItMakesAnything) {
  for (const std::string words : {"--budget soon", "--budget 0", "--budget", "--fast"}) {
    const Outcome outcome = Run(Reproduce(words));
    EXPECT_EQ(outcome.status, 2) << words;
    EXPECT_THAT(outcome.errors, HasSubstr("--help")) << words;
  }
  EXPECT_EQ(Run("ls").output, "");
}

}  // namespace
}  // namespace permea
