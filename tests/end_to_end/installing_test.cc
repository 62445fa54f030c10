// scripts/install-packages, on a PATH where the package manager only says what it was asked.

#include <filesystem>

#include "client/cli/output/text.h"
#include "gmock/gmock.h"
#include "tests/end_to_end/terminal.h"

namespace permea {
namespace {

class Installing : public Terminal {
 protected:
  Installing() { Run("for tool in bash cat env id; do ln -s \"$(command -v $tool)\"; done"); }

  void AddTool(const std::string& name, const std::string& body) const {
    Run("printf '#!/bin/sh\\n%s\\n' " + cli::ShellWord(body) + " > " + name + "; chmod +x " + name);
  }

  Outcome Install(const std::string& groups) const {
    const std::filesystem::path script =
        std::filesystem::path(__FILE__).parent_path() / "../../scripts/install-packages";
    return Run("PATH=$PWD " + cli::ShellWord(script) + " " + groups);
  }
};

TEST_F(Installing, TakesOnlyWhatIsMissingAndSaysSo) {
  AddTool("dpkg-query", "case $* in *libgmock-dev) exit 1 ;; *) echo installed ;; esac");
  AddTool("apt-get", "echo \"$*\" >> asked");
  AddTool("sudo", "[ \"$1\" = -n ] || exec \"$@\"");
  EXPECT_EQ(Install("").status, 0);
  EXPECT_EQ(folder_.Read("asked"), "");

  const Outcome outcome = Install("test");
  EXPECT_EQ(outcome.status, 0);
  EXPECT_EQ(outcome.errors, "Installing with apt-get: libgmock-dev\n");
  EXPECT_THAT(folder_.Read("asked"), ::testing::ContainsRegex("\ninstall .* libgmock-dev\n$"));

  AddTool("apt-get", "exit 100");
  EXPECT_NE(Install("test").status, 0);
}

TEST_F(Installing, ListsThePackagesOnAnotherSystem) {
  EXPECT_THAT(Install("").errors, ::testing::ContainsRegex("no apt-get.*librocksdb-dev"));
}

}  // namespace
}  // namespace permea
