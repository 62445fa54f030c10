// What a user names stays text wherever the command line writes it.

#include <filesystem>
#include <fstream>

#include "client/cli/output/text.h"
#include "gmock/gmock.h"
#include "tests/end_to_end/terminal.h"

namespace permea {
namespace {

using PlainText = Terminal;

// Escape, its one-character form U+009B, a return, and a byte that is no UTF-8.
constexpr char kControls[] = "\x1B[2J\xC2\x9B\r\x9B";

TEST_F(PlainText, NoNameControlsTheTerminal) {
  const std::string name = cli::ShellWord(std::string("x") + kControls);
  std::ofstream(folder_ / "named.csv") << "w,\xC2\x9B\x1B[2J\n1,2\n";
  std::ofstream(folder_ / "plain") << "no folder";
  for (const std::string& words :
       {"query directed --points " + name, std::string("query directed --points named.csv"),
        "query full --data " + name, "run full --length 2 --data plain/" + name, "query " + name,
        "import " + name, "export full --output " + name + "/x.permea", "query directed -w " + name,
        "curves directed -w 1:2:3 --length 2 --output " + name + ".svg"}) {
    const Outcome outcome = Run("permea " + words);
    const std::string shown = outcome.output + outcome.errors;
    EXPECT_THAT(shown, ::testing::HasSubstr("[2J")) << words;
    EXPECT_EQ(shown.find_first_of("\x1B\x9B\r"), std::string::npos) << words;
  }
}

TEST_F(PlainText, NoFileNameIsAFormula) {
  Json("permea enumerate full --length 2");
  for (const std::string name : {"=1+1.permea", "@SUM(1).permea", " +1.permea"}) {
    ASSERT_EQ(Run("permea export full --output " + cli::ShellWord(name)).status, 0);
    EXPECT_THAT(Run("permea import --format csv " + cli::ShellWord(name)).output,
                ::testing::HasSubstr("\n'" + name + ",0,"));
  }
}

TEST_F(PlainText, NoTitleOrFileNameIsAGnuplotCommand) {
  const std::string name = "|touch ran;`touch ran`'\".svg";
  const std::string title = "\"\nsystem 'touch ran' # `touch ran` <script>&\xFF";
  const Outcome outcome = Run("permea curves directed -w 1:2:3 --length 2 --output " +
                              cli::ShellWord(name) + " --title " + cli::ShellWord(title));
  EXPECT_EQ(outcome.status, 0) << outcome.errors;
  EXPECT_FALSE(std::filesystem::exists(folder_ / "ran"));
  EXPECT_THAT(folder_.Read(name),
              ::testing::HasSubstr("\" system 'touch ran' # `touch ran` &lt;script>&amp;\uFFFD"));
}

}  // namespace
}  // namespace permea
