// Results and errors, as docs/cli.md promises them.

#include <cmath>

#include "absl/strings/str_split.h"
#include "gmock/gmock.h"
#include "tests/end_to_end/terminal.h"

namespace permea {
namespace {

using ::testing::Contains;
using ::testing::ContainsRegex;
using ::testing::HasSubstr;
using ::testing::Key;
using ::testing::Not;
using ::testing::StartsWith;

using Asking = Terminal;

TEST_F(Asking, EnumerationGivesExactAnswers) {
  EXPECT_EQ(Json("permea enumerate --model full --length 10").OneRecord().Text("state"),
            "succeeded");
  const std::vector<Record> rows =
      Json("permea query --model full --length 1,10 -b 1,0.5 -w 1:3:2 -y 1").Records();
  ASSERT_EQ(rows.size(), 8);
  EXPECT_NEAR(rows[3].Number("log_z"), std::log(1 + 2 * 3 + 0.5), 1e-12);  // y + 2w + b
  EXPECT_NEAR(rows[4].Number("log_z"), std::log(44100), 1e-12);            // c_10
  EXPECT_EQ(rows[4].fields.at("reliable"), "true");
  for (const std::string name :
       {"log_z", "free_energy", "density_v", "density_m", "density_h", "variance_v", "variance_m",
        "variance_h", "covariance_vm", "covariance_vh", "covariance_mh", "largest_eigenvalue"}) {
    EXPECT_THAT(rows[4].fields, Contains(Key(name)));
    EXPECT_EQ(rows[4].Number(name + "_error"), 0);
  }
  EXPECT_NEAR(
      Json("permea query full --length 1 -y 2 --height signed").Records()[0].Number("log_z"),
      std::log(2 + 2 + 0.5), 1e-12);

  double walks = 0;
  for (const Record& bin : Json("permea histogram full").Records())
    walks += std::exp(bin.Number("log_count"));
  EXPECT_NEAR(walks, 44100, 1e-6);
}

// Fails by chance for fewer than 1 seed in 10,000.
TEST_F(Asking, SamplingAgreesWithTheExactCountInEveryFormat) {
  const Record job =
      Json("permea run pulled-localised --length 16 --keep 8 --tours 2e4 --seed 5").OneRecord();
  EXPECT_EQ(job.fields.at("tours"), "20000");
  EXPECT_EQ(job.fields.at("seed"), "5");
  EXPECT_GT(job.Number("cpu_seconds"), 0);
  EXPECT_EQ(Json("permea models").Records().at(0).Text("lengths"), "8,16");

  const Record row = Json("permea query pulled-localised").Records().at(0);
  EXPECT_NEAR(row.Number("log_z"), std::log(17245332), 5 * row.Number("log_z_error"));  // c_16
  EXPECT_THAT(row.fields, Not(Contains(Key("b"))));
  EXPECT_THAT(row.fields, Not(Contains(Key("density_v"))));

  const std::vector<std::string> lines =
      absl::StrSplit(Run("permea query pulled-localised --format csv").output, '\n');
  const std::vector<std::string> names = absl::StrSplit(lines.at(0), ',');
  const std::vector<std::string> cells = absl::StrSplit(lines.at(1), ',');
  ASSERT_EQ(names.size(), row.fields.size());
  for (size_t i = 0; i < names.size(); ++i) {
    if (names[i] == "reliable" || names[i] == "reason") continue;
    EXPECT_EQ(std::stod(cells.at(i)), row.Number(names[i])) << names[i];
  }
  EXPECT_THAT(Run("permea query pulled-localised -w 1,2").output,
              ContainsRegex(R"( 16\.[0-9]+\([0-9]+\) )"));
}

TEST_F(Asking, AnUnreliableRowGivesItsReason) {
  Json("permea run localisation --length 32 --tours 2 --seed 1");
  const Record row = Json("permea query localisation").Records().at(0);
  EXPECT_EQ(row.fields.at("reliable"), "false");
  EXPECT_THAT(Run("permea query localisation -w 1,2").output,
              HasSubstr("[1] " + row.Text("reason")));
}

TEST_F(Asking, FlagsArePartOfAModelsIdentity) {
  Json("permea enumerate full --fix w=3,b=0.5 --length 1");
  Json("permea enumerate localisation --dimension 3 --interface-dimension 1 --length 1");
  EXPECT_NEAR(Json("permea query full --fix b=0.5 --fix w=3").Records()[0].Number("log_z"),
              std::log(7.5), 1e-12);
  EXPECT_NEAR(Json("permea query localisation --dimension 3 --interface-dimension 1 -w 3")
                  .Records()[0]
                  .Number("log_z"),
              std::log(10), 1e-12);
  EXPECT_EQ(Run("permea query full --length 1").status, 1);
  EXPECT_EQ(Run("permea query full --fix w=3,b=0.5 -w 2").status, 2);

  EXPECT_EQ(Run("permea delete full --fix w=3,b=0.5").status, 2);
  EXPECT_EQ(Json("permea models").Records().size(), 2);
  EXPECT_EQ(Json("permea delete full --fix w=3,b=0.5 --yes").OneRecord().Number("deleted_jobs"), 1);
  EXPECT_EQ(Json("permea models").Records().size(), 1);
}

TEST_F(Asking, ReadingNeedsNoDirectoryAndLeavesNone) {
  const std::vector<Record> rows =
      Json("TMPDIR=$PWD permea query directed --length inf,1 -y 2 -a 1").Records();
  ASSERT_EQ(rows.size(), 2);
  EXPECT_EQ(rows[0].Text("length"), "inf");
  EXPECT_EQ(rows[0].Text("phase"), "ballistic");
  EXPECT_NEAR(rows[0].Number("singularity"), 0.4, 1e-12);  // y / (y^2 + 1)
  EXPECT_NEAR(rows[1].Number("log_z"), std::log(2), 1e-12);
  EXPECT_EQ(Json("TMPDIR=$PWD permea jobs").output, "[]\n");
  EXPECT_TRUE(std::filesystem::is_empty(folder_.path()));
}

TEST_F(Asking, BadInputNamesItsCauseAndChangesNothing) {
  Json("permea enumerate pulled-localised --length 4");
  const std::string before = Json("permea jobs").output;
  const std::tuple<const char*, int, const char*> cases[] = {
      {"", 2, "Commands:"},
      {"simulate", 2, "unknown command"},
      {"jobs --colour", 2, "--colour"},
      {"jobs --format xml", 2, "table, csv, json"},
      {"jobs --server nowhere", 2, "HOST:PORT"},
      {"watch", 2, "ID"},
      {"watch 99", 1, "99"},
      {"query --lattice fcc", 2, "--model"},
      {"query fool --length 4", 2, "unknown model"},
      {"query \"$(printf '\\377')\"", 2, "ASCII"},
      {"query pulled-localised -w -1", 2, "-1"},
      {"query pulled-localised -w nan", 2, "weight"},
      {"query pulled-localised -w -inf", 2, "weight"},
      {"query pulled-localised -w 1:2:1e15", 2, "at most"},
      {"query pulled-localised -b 2", 2, "omits"},
      {"query pulled-localised --length 4,9", 1, "9"},
      {"query pulled-localised --length inf", 2, "directed"},
      {"query pulled-localised --quantity heat", 2, "density_m"},
      {"query full -b -1", 2, "weight"},
      {"query full", 1, "permea run --model full --length 64"},
      {"query full --length 100", 1, "permea run --model full --length 100"},
      {"query localisation --dimension 3 --interface-dimension 1 --height above", 2, "no height"},
      {"run full --length 8 --dimension 3 --interface-dimension 1", 2, "no height"},
      {"delete directed", 1, "nothing"},
      {"run full --tours 5", 2, "--length"},
      {"run full --length 8 --time 5x", 2, "--time"},
      {"run full --length 8 --tours -5", 2, "--tours"},
      {"run full --length 8 --focus w=4:1", 2, "w"},
      {"run full --length 8 --fix w=1,w=2", 2, "twice"},
      {"run full --length 4000 --tours 1", 1, "memory"},
      {"run directed --length 8", 2, "exact"},
      {"diagram pulled-localised --output figure.gif", 2, ".png"},
      {"diagram pulled-localised -w 2", 2, "two weights"},
      {"diagram pulled-localised -w 1:2:9999 -y 1:2:9999", 2, "million"}};
  for (const auto& [words, status, cause] : cases) {
    const Outcome outcome =
        Run(std::string("permea ") + words + (*words ? " --data permea-data" : ""));
    EXPECT_EQ(outcome.status, status) << words;
    EXPECT_THAT(outcome.errors, HasSubstr(cause)) << words;
    EXPECT_EQ(outcome.output, "") << words;
  }
  EXPECT_EQ(Json("permea jobs").output, before);
  EXPECT_EQ(Run("ls -A").output, "permea-data\n");
}

TEST_F(Asking, AResultThatCannotBeWrittenIsAFailure) {
  const Outcome full_disk = Run("permea query directed > /dev/full");
  EXPECT_EQ(full_disk.status, 1);
  EXPECT_THAT(full_disk.errors, HasSubstr("standard output"));
  EXPECT_EQ(Run("permea query directed >&-").status, 1);
  EXPECT_EQ(Run("(permea query directed -w 1:2:1e5 --format csv; echo $? >&2) | head -c 1").errors,
            "1\n");
}

TEST_F(Asking, EveryCommandHasExamples) {
  EXPECT_THAT(Run("permea --version").output, ContainsRegex(R"(^permea [0-9]+\.[0-9]+)"));
  for (const std::string name : {"run", "enumerate", "jobs", "watch", "cancel", "resume", "query",
                                 "diagram", "curves", "histogram", "models", "delete"}) {
    const Outcome help = Run("permea " + name + " --help");
    EXPECT_EQ(help.status, 0);
    EXPECT_THAT(help.output, HasSubstr("Examples:\n  permea " + name));
  }
}

TEST_F(Asking, FiguresComeWithTheirData) {
  Json("permea enumerate full --length 8");
  const std::string grid = "full -b 0:2:5 -w 1:3:4 -y 2";
  for (const auto& [name, start] :
       {std::pair("my cut.png", "\x89PNG"), std::pair("my cut.pdf", "%PDF"),
        std::pair("my cut.svg", "<?xml")}) {
    Json("permea diagram " + grid + " --boundaries --output '" + name + "'");
    EXPECT_THAT(folder_.Read(name), StartsWith(start));
  }
  EXPECT_EQ(folder_.Read("my cut.csv"), Run("permea query " + grid + " --format csv").output);
  EXPECT_THAT(folder_.Read("my cut-boundaries.csv"), StartsWith("boundary,phases,b,w\n1,"));

  Json("permea curves full -w 1:3:4 --length 4,8 --output curves.svg");
  EXPECT_THAT(folder_.Read("curves.svg"), HasSubstr(" = 4"));
  EXPECT_EQ(folder_.Read("curves.csv"),
            Run("permea query full -w 1:3:4 --length 4,8 --format csv").output);
}

TEST_F(Asking, WithoutGnuplotAnOlderFigureStays) {
  const Outcome outcome =
      Run("echo old > diagram.png; PATH=$PWD \"$(command -v permea)\" diagram directed -b 1:2:3 -w "
          "1:2:3");
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.errors, HasSubstr("gnuplot"));
  EXPECT_THAT(outcome.errors, HasSubstr("without root"));
  EXPECT_EQ(Run("ls -A; cat diagram.png").output, "diagram.png\nold\n");
}

}  // namespace
}  // namespace permea
