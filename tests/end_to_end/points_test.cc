// `permea query --points`, as docs/points.md promises it.

#include <cmath>
#include <fstream>

#include "absl/strings/str_cat.h"
#include "gmock/gmock.h"
#include "tests/end_to_end/terminal.h"

namespace permea {
namespace {

class Listing : public Terminal {
 protected:
  void Save(const std::string& name, const std::string& text) const {
    std::ofstream(folder_ / name) << text;
  }

  void ExpectRefusal(const std::string& line, int status, const std::string& message) const {
    const Outcome outcome = Run(line);
    EXPECT_EQ(outcome.status, status) << line;
    EXPECT_EQ(outcome.output, "") << line;
    EXPECT_THAT(outcome.errors, ::testing::HasSubstr(message)) << line;
  }
};

TEST_F(Listing, AnswersEachRowAtEachLengthAndFlagValue) {
  Json("permea enumerate full --length 2");
  Save("points.csv", "a;W\r\nfirst;1,5\r\nsecond;4\r\n");
  // The second grid is large enough to be asked for row by row.
  for (const int count : {2, 40}) {
    const Outcome outcome = Json(absl::StrCat(
        "permea query full --length 2,1 --points points.csv -b 3,0 -y 1:", count, ":", count));
    EXPECT_EQ(outcome.errors, "Reading w from \"points.csv\", and not \"a\".\n");
    const std::vector<Record> rows = outcome.Records();
    ASSERT_EQ(rows.size(), 8 * count);
    for (int i = 0; i < 4 * count; ++i) {
      const double w = i < 2 * count ? 1.5 : 4;
      const double b = i / count % 2 == 0 ? 3 : 0;
      const double y = 1 + i % count;
      EXPECT_EQ(rows[i].Number("length"), 2);
      EXPECT_EQ(rows[i].Number("w"), w);
      EXPECT_NEAR(rows[4 * count + i].Number("log_z"), std::log(y + 2 * w + b), 1e-12);
    }
  }
}

TEST_F(Listing, ReadsItsOwnOutput) {
  const std::string ask = "permea query directed --length inf,4 --format csv ";
  const std::string weights = "-b 0,1.1 -w 0.3:3:4:log -a 1,2 ";
  Save("own.csv", Run("permea query directed --format csv " + weights).output);
  const Outcome piped = Run(ask + "--points - < own.csv");
  EXPECT_EQ(piped.status, 0) << piped.errors;
  EXPECT_EQ(piped.output, Run(ask + weights).output);
}

TEST_F(Listing, KeepsItsOrderOverSeveralRequests) {
  constexpr int kRows = 1100;  // times 60 is more than one request holds
  std::string text = "w\n";
  for (int row = 1; row <= kRows; ++row) absl::StrAppend(&text, row, "\n");
  Save("many.csv", text);
  const std::string ask =
      "permea query directed --length 1,2 -y 1:60:60 --quantity log_z --format csv ";
  const Outcome listed = Run(ask + "--points many.csv");
  EXPECT_EQ(listed.status, 0) << listed.errors;
  EXPECT_TRUE(listed.output == Run(absl::StrCat(ask, "-w 1:", kRows, ":", kRows)).output);

  for (const std::string weight : {"-1", "0", "2e6"}) {
    Save("late.csv", absl::StrCat(text, weight, "\n"));
    ExpectRefusal(ask + "--points late.csv", 2, "\"late.csv\": line 1102: w = ");
  }
}

TEST_F(Listing, SaysWhatIsWrongBeforeItsFirstRow) {
  Json("permea enumerate pulled-localised --length 3");
  Save("tiny.csv", "b\n0\n1e-9\n1\n");
  Save("w.csv", "w\n2\n");
  ExpectRefusal("permea query directed --points tiny.csv", 2, "line 3: b = 1e-09 is not a valid");
  ExpectRefusal("permea query pulled-localised --points tiny.csv", 2,
                "line 2: the model pulled-localised omits the weight b");
  ExpectRefusal("permea query pulled-localised --points w.csv --length 3,4", 1, "length 4");
  ExpectRefusal("permea query pulled-localised --points w.csv -y 1,-1", 2, "permea: y = -1");
  ExpectRefusal("permea query pulled-localised --points w.csv --height signed", 2,
                "permea: pulled-localised has the height rule");
  ExpectRefusal("permea query directed --points w.csv -w 1", 2, "both -w and a column");
  ExpectRefusal("permea query directed --points absent.csv", 1, "\"absent.csv\": cannot read it");
  ExpectRefusal("permea query directed --points .", 1, "Is a directory");
  ExpectRefusal("permea query directed --points - < /dev/null", 2, "standard input: it is empty");
}

}  // namespace
}  // namespace permea
