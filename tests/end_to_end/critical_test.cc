// `permea critical`, as docs/cli.md promises it.

#include <cmath>
#include <csignal>

#include "absl/strings/str_cat.h"
#include "gmock/gmock.h"
#include "tests/end_to_end/terminal.h"

namespace permea {
namespace {

using ::testing::AllOf;
using ::testing::ContainsRegex;
using ::testing::HasSubstr;
using ::testing::StartsWith;

using Critical = Terminal;

Record Found(const std::vector<Record>& rows, const std::string& quantity,
             const std::string& method) {
  for (const Record& row : rows) {
    if (row.Text("quantity") == quantity && row.Text("method") == method) return row;
  }
  ADD_FAILURE() << "no " << quantity << " by " << method;
  return {};
}

double WholeError(const Record& row) {
  return std::hypot(row.Number("value_error"), row.Number("systematic_error"));
}

TEST_F(Critical, FindsDirectedAdsorptionInEveryFormat) {
  const std::string line = "permea critical directed -b 0 -w 1.5:3 --length 512";
  const std::vector<Record> rows = Json(line).Records();
  const Record weight = Found(rows, "w_c", "crossings");
  EXPECT_NEAR(weight.Number("value"), 2, WholeError(weight));
  EXPECT_LT(WholeError(weight), 0.003);
  EXPECT_EQ(weight.Number("value_error"), 0);
  EXPECT_EQ(weight.Number("b"), 0);
  EXPECT_EQ(weight.Number("longest_length"), 512);
  EXPECT_EQ(weight.fields.at("preferred"), "true");
  const Record exponent = Found(rows, "phi_m", "crossings");
  EXPECT_NEAR(exponent.Number("value"), 0.5, WholeError(exponent));

  EXPECT_THAT(Run(line).output, ContainsRegex("w_c \\* +crossings +(1\\.99|2\\.00)"));
  EXPECT_THAT(Run(line + " --format csv").output,
              StartsWith("b,y,quantity,method,value,value_error,systematic_error,shortest_length,"
                         "longest_length,correction_terms,preferred,reason,order,order_confidence,"
                         "order_evidence\n0,1,w_c,crossings,"));
}

TEST_F(Critical, GivesReasonsAndNoNumbersInsideAPhase) {
  const std::string line = "permea critical directed -b 0 -w 0.5:1.5 --length 256";
  const std::vector<Record> rows = Json(line).Records();
  ASSERT_FALSE(rows.empty());
  for (const Record& row : rows) {
    EXPECT_EQ(row.fields.at("value"), "null");
    EXPECT_NE(row.Text("reason"), "");
  }
  const Outcome drawn =
      Run("permea critical directed -b 0 -w 20:30 --figure scaling --output none.png");
  EXPECT_EQ(drawn.status, 1);
  EXPECT_THAT(drawn.errors, HasSubstr("would be empty"));
  EXPECT_EQ(Run("ls").output, "");
}

TEST_F(Critical, TracesABoundaryUnderTheExactOne) {
  const std::vector<Record> rows =
      Json("permea critical directed -b 1.2:6 -w 3:7:3 --length 512 --boundaries --output t.svg")
          .Records();
  ASSERT_EQ(rows.size(), 3);
  for (const Record& row : rows) {
    const double w = row.Number("w");
    const double exact = (w * w + w * (std::sqrt(w * w + 4 * w - 4) - 2)) / (4 * w - 4);
    EXPECT_NEAR(row.Number("value"), exact, 2 * WholeError(row));
    EXPECT_LT(WholeError(row), 0.02);
  }
  EXPECT_THAT(Run("cat t.svg").output, HasSubstr("directed walks"));
  EXPECT_THAT(Run("cat t.csv").output,
              AllOf(StartsWith("panel,series,length,x,value,value_error\n"),
                    HasSubstr(absl::StrCat("a,b_c,,5,", rows[1].fields.at("value").substr(0, 8))),
                    HasSubstr("a,directed delocalised-below/localised,")));
}

// Multiplying a, b and w by one number changes no probability.
TEST_F(Critical, HoldsTheWeightAbove) {
  const Record weight = Found(
      Json("permea critical directed -a 2 -b 0 -w 3:6 --length 512").Records(), "w_c", "crossings");
  EXPECT_EQ(weight.Number("a"), 2);
  EXPECT_NEAR(weight.Number("value"), 4, WholeError(weight));
}

TEST_F(Critical, DrawsEachFigureWithItsData) {
  for (const auto& [kind, series] :
       {std::pair{"exponents", "b,phi_m local,128,"},
        std::pair{"extrapolation", "a,w_c crossings limit,,0,"},
        std::pair{"scaling", "b,height_exponent peaks_gamma,256,256,"}}) {
    Json(absl::StrCat("permea critical directed -b 0 -w 1.5:3 --length 256 --output f.svg ",
                      "--title 'a_`title`' --figure ", kind));
    EXPECT_THAT(Run("cat f.svg").output, HasSubstr("a_`title`"));
    EXPECT_THAT(Run("cat f.csv").output, HasSubstr(series));
  }
}

// The adsorption point is that of Guttmann, Jensen and Whittington. Whole errors are wider than
// standard ones, so this fails by chance for fewer than 1 seed in 10,000.
TEST_F(Critical, FindsTheAdsorptionOfSampledWalks) {
  Json(
      "permea run localised-bisolvent --fix b=0 --length 128 --focus w=1.5:2.4 --tours 2e4 "
      "--seed 1");
  const std::vector<Record> rows =
      Json("permea critical localised-bisolvent --fix b=0 -w 1.5:2.4").Records();
  const Record weight = Found(rows, "w_c", "crossings");
  EXPECT_NEAR(weight.Number("value"), 1.775615, 5 * WholeError(weight));
  EXPECT_LT(WholeError(weight), 0.15);
  EXPECT_GT(weight.Number("value_error"), 0);
  EXPECT_EQ(Json("permea critical localised-bisolvent -b 0,0 -w 1.5:2.4 --fix-across").Records(),
            std::vector(2, weight));

  for (const auto& [words, reason] :
       {std::pair{"--fix b=0 --length 64,130", "130"}, std::pair{"-b 0,1 --fix-across", "b=1"}}) {
    const Outcome missing =
        Run(absl::StrCat("permea critical localised-bisolvent -w 1.5:2.4 ", words));
    EXPECT_EQ(missing.status, 1);
    EXPECT_EQ(missing.output, "");
    EXPECT_THAT(missing.errors, HasSubstr(reason));
  }
}

TEST_F(Critical, RefusesWhatHasNoMeaning) {
  for (const auto& [words, reason] : std::vector<std::pair<std::string, std::string>>{
           {"directed", "say where to look"},
           {"directed -w 3:1", "low end below"},
           {"directed -w -1:2", "-1"},
           {"directed -w 1:3 -b 0:1", "along one weight"},
           {"directed -w 1:3 -b 0,1 -y 1,2", "across one weight"},
           {"directed -w 1:3 -b 0,nan", "nan"},
           {"directed -w 1:3 -b 0:1:1001", "1000"},
           {"directed -a 1:3", "along a"},
           {"directed -w 1:3 --length inf", "finite"},
           {"directed -w 1:3 --length 1e9", "32768"},
           {"directed -w 1:3 --length 64,65", "all even or all odd"},
           {"directed -w 1:3 --order-parameter x", "v, m or h"},
           {"directed -w 1:3 --height signed", "directed"},
           {"directed -w 1:3 --fix-across", "second weight"},
           {"directed -w 1:3 -b 0,1 --fix-across", "directed"},
           {"directed -w 1:3 --figure scaling", "--output"},
           {"directed -w 1:3 --figure pie --output f.png", "extrapolation"},
           {"directed -w 1:3 --boundaries --output f.png", "traced"},
           {"directed -w 1:3 -b 0,0 --output f.png", "two different"},
           {"localisation -b 0:2", "omits"},
           {"localisation -w 1:2 -y 2", "omits"},
           {"localisation -w 1:2 -a 2", "only directed"},
           {"localisation -w 1:2 --order-parameter h", "does not count h"},
           {"localised-bisolvent --fix w=6 -w 1:2", "fixes"},
           {"localised-bisolvent --fix w=6 -b 3:4 -w 5", "6"},
           {"pulled-localised --dimension 3 --interface-dimension 1 -y 1:2", "localisation"}}) {
    const Outcome outcome = Run("permea critical " + words);
    EXPECT_EQ(outcome.status, 2) << words;
    EXPECT_EQ(outcome.output, "") << words;
    EXPECT_THAT(outcome.errors, HasSubstr(reason)) << words;
  }
  EXPECT_EQ(Run("ls").output, "");
}

// Each of these would compute for hours, and together they would hold every thread.
TEST_F(Critical, LeavingStopsTheServersWork) {
  const std::string place = " --server " + StartServer();
  for (int i = 0; i < 4; ++i) {
    const Outcome left =
        Run("timeout --preserve-status -s INT 0.5 permea critical directed -w 1:3 "
            "-b 0:1:1000 --length 32768" +
            place);
    EXPECT_NE(left.status, 0);
    EXPECT_EQ(left.output, "");
  }
  EXPECT_EQ(Json("permea query directed" + place).Records().size(), 1);
  server_->Signal(SIGTERM);
  EXPECT_EQ(server_->Wait().status, 0);
}

}  // namespace
}  // namespace permea
