#include "client/cli/input/points_file.h"

#include <random>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"

namespace permea::cli {
namespace {

using Columns = std::map<std::string, std::vector<double>>;

absl::StatusOr<PointsFile> PointsIn(absl::string_view bytes, size_t piece_size = 3) {
  return ReadPointsFile(
      [&] {
        const absl::string_view piece = bytes.substr(0, piece_size);
        bytes.remove_prefix(piece.size());
        return std::string(piece);
      },
      {"b", "w", "y"});
}

template <typename Unit>
std::string WideBytes(const Unit* text, bool big_endian = false) {
  std::string bytes;
  for (; *text != 0; ++text) {
    for (size_t i = 0; i < sizeof(Unit); ++i) {
      bytes += static_cast<char>(*text >> 8 * (big_endian ? sizeof(Unit) - 1 - i : i));
    }
  }
  return bytes;
}

TEST(PointsFile, GivesTheSamePointsHoweverItWasSaved) {
  const std::string files[] = {
      "b,w\n0.5,2\n0,1.25\n", "b,w\n0.5,2\n0,1.25",
      // Encodings and line ends.
      "\uFEFFb,w\r\n0.5,2\r\n0,1.25\r\n", "b,w\r0.5,2\r0,1.25\r\x1A",
      WideBytes(u"\uFEFFb\tw\tnote\r\n0.5\t2\t\u0A0D\U0001F600\r\n0\t1.25\t\u2C2C\r\n"),
      WideBytes(u"\uFEFFb,w\n0.5,2\n0,1.25\n", /*big_endian=*/true),
      WideBytes(u"b,w\n0.5,2\n0,1.25\n"), WideBytes(U"\uFEFFb,w\n0.5,2\n0,1.25\n"),
      "Gr\xF6\xDF\x65;b;w\n\x80\x81;\xA0\x30,5;2\nx;0;1,25\xA0\n",
      // Separators and numbers.
      "b;w\n0,5;2\n0;1,25\n", "b;w\n0.5;2\n0;1.25\n", "b\tw\n0,5\t2\n0\t1,250\n",
      "b,w\n\"0,5\",2\n0,\"1,25\"\n", "sep=;\nb;w\n5,0E\u221201;+2\n0;1,25\n",
      " b , \"w\" \n .5 , \"2.\" \n0,\u00A01.25\n",
      "    b       w\n-----  ------\n  0.5     2\n  0\t 1.25  # last\n",
      "b\t\tw\n0.500000000\t2\n0\t\t1.25\n", "b w\n0.5D+00 0.2d1\n0.0D+00 0.125D+01\n",
      // Columns.
      "W,B\n2,0.5\n1.25,0\n",
      "my label,b,x,w,note\n\"a, \"\"b\"\"\nc\",0.5,,2,5\" disk\n\"#2\",0,9,1.25\n",
      "b,w,\"two\nlines\"\n0.5,2,\n0,1.25,\n", "b,w,\n0.5,2,see above\n0,1.25,,,\n",
      ",b,w\n0,0.5,2\n1,0,1.25\n", "#,b,w\n1,0.5,2\n2,0,1.25\n",
      "     b     w\n0  0.5  2.00\n1  0.0  1.25\n", "\"b\" \"w\"\n\"1\" 0.5 2\n\"2\" 0 1.25\n",
      // Other lines.
      "\n,\nb,w\n\n0.5,2\n  \n,\n0,1.25\n,\n\n", "```csv\nb,w\n0.5,2\n0,1.25\n```\n",
      "Scan of y,,\n,,\nb,w,\n0.5,2,\n0,1.25,\n",
      "Values of b, w, y\nrun 12\n\nb w\n0.5 2\n0 1.25\n",
      "y = 2\nb,w\n0.5,2\n#1,3\n# 1,4\n0,1.25\n",
      "# b w\n5.000000000000000000e-01 2.0e+00\n0.0e+00 1.25e+00\n", "# b w\n0.5,2\n0,1.25\n",
      "# b,w\n0.5 2\n0 1.25\n", "# fixed y\n# b w\n# without y\n0.5 2\n# b w\n0 1.25\n",
      "\uFEFFb,w\n0.5,2\n\uFEFFb,w\n0,1.25\n"};
  for (const std::string& bytes : files) {
    const absl::StatusOr<PointsFile> file = PointsIn(bytes);
    EXPECT_EQ(file.status(), absl::OkStatus()) << bytes;
    if (!file.ok()) continue;
    EXPECT_EQ(file->weights, (Columns{{"b", {0.5, 0}}, {"w", {2, 1.25}}})) << bytes;
  }
}

TEST(PointsFile, ReadsTheCommaOfOneColumnAsDecimal) {
  EXPECT_EQ(PointsIn("w\n1,5\n2\n1,773\n")->weights, (Columns{{"w", {1.5, 2, 1.773}}}));
  EXPECT_EQ(PointsIn("w;x\n1,773;1\n")->weights, (Columns{{"w", {1.773}}}));
}

TEST(PointsFile, CountsLinesAsAnEditorDoes) {
  const PointsFile file = *PointsIn("Title\r\n\r\nw,note,Y2\r\n1,\"a\r\nb\"\r\n\r\n2\r\n");
  EXPECT_THAT(file.lines, ::testing::ElementsAre(4, 7));
  EXPECT_THAT(file.other_columns, ::testing::ElementsAre("note", "Y2"));
}

TEST(PointsFile, NamesTheLineAndTheCauseOfWhatItCannotRead) {
  const std::pair<std::string, const char*> cases[] = {
      {"", "it is empty"},
      {"0.5,2\n", "no header names any of b, w, y"},
      {"# w = 2\n1 2 3\n", "no header"},
      {"PK\3\4workbook", "save the table as CSV"},
      {"Title\nb,w\n\n", "line 2: this header has no rows"},
      {"b,w,B\n1,2,3\n", "line 1: two columns are named b"},
      {"b,w\n1,2\n,2\n", "line 3: b is empty"},
      {"b,w\nabout 1,2\n1,2\n", "line 2: b is \"about 1\", which is not a finite number"},
      {"b, w, y\nx, 1, 2\n", "line 2: b is \"x\""},
      {"b,w\n1,x\n1,2\nb,w\n3,4\n", "line 2: w is \"x\""},
      {"b,w\n1,NaN\n", "line 2: w is \"NaN\""},
      {"b,w\n1,2\n#DIV/0!,2\n", "line 3: b is \"#DIV/0!\""},
      {"w\n#N/A\n1\n", "line 2: w is \"#N/A\""},
      {"b,w\n1,2\n####,2\n", "line 3: b is \"####\""},
      {"b,w\n0,5,2\n", "line 2: it has 3 cells between commas, and the header on line 1 has 2"},
      {"b,w,\n0,5,2,\n", "line 2: it has 3 cells"},
      {"b;w\n1;2\n1,5\n", "line 3: it has 1 cell between semicolons"},
      {"b w\n1 2 3\n", "line 2: it has 3 cells between spaces"},
      {"b w x\n1 2 3\n1   3\n", "line 3: it has 2 cells"},
      {"b\tw\ty\n1\t\t3\n", "line 2: w is empty"},
      {"w\n0,1.5\n", "line 2: w is \"0,1.5\""},
      {"b,w\n\"1,200.5\",2\n", "nothing between its thousands"},
      {"b;w\n1 200,5;2\n", "nothing between its thousands"},
      {"b\tw\n1\t2\n1,200\t2\n", "line 3: the comma in \"1,200\" may mark decimals or thousands"},
      {"b;w\n0,5;2\n1.200;2\n", "line 3: \"1.200\" and \"0,5\" on line 2 differ"},
      {"name,w\nfirst,1\nTotal,1\n", "line 3: \"Total\" looks like a row of sums"},
      {"name,w\nfirst,1\n#2,1\n", "line 3: this may be a comment, or a point"},
      {"name,w\n#1,1\nsecond,1\n", "line 2: this may be a comment, or a point"},
      {"# b w\n1 2\n# w b\n1 2\n", "line 3: this header differs from that on line 1"},
      {"b,w\n1,2\nw,b\n1,2\n", "line 3: b is \"w\""},
      {"w,note\n1,x\n2,\"open\n3,y\n", "line 3: a quote opens here and never closes"},
      {"w\n1\n\x1B[2J\n", R"(line 3: w is "\033[2J")"},
      {"w\n1\n\x80\n", "line 3: w is \"€\""},
      {"w\n" + std::string(kLongestLine + 1, '1'), "line 2: it is longer than 1 MiB"}};
  for (const auto& [bytes, message] : cases) {
    const absl::Status status = PointsIn(bytes, 4096).status();
    EXPECT_TRUE(absl::IsInvalidArgument(status)) << bytes.substr(0, 80);
    EXPECT_THAT(std::string(status.message()), ::testing::HasSubstr(message));
  }
}

TEST(PointsFile, KeepsEveryBitOfRandomTables) {
  std::mt19937_64 random(1);
  for (int trial = 0; trial < 300; ++trial) {
    const std::string separator = std::array{",", ";", "\t", "   "}[random() % 4];
    const std::string mark = separator != "," && random() % 2 == 0 ? "," : ".";
    const std::string end = std::array{"\n", "\r", "\r\n"}[random() % 3];
    std::vector<std::string> names = {"b", "w", "y", "length", "log_z"};
    std::shuffle(names.begin(), names.end(), random);
    std::string bytes = random() % 2 == 0 ? "# " : "";
    Columns expected;
    for (int row = 0; row < 5; ++row) {
      for (const std::string& name : names) {
        const double value = std::exp(std::uniform_real_distribution(-13.0, 13.0)(random));
        if (row > 0 && name.size() == 1) expected[name].push_back(value);
        absl::StrAppend(
            &bytes,
            row == 0 ? name : absl::StrReplaceAll(absl::StrFormat("%.17g", value), {{".", mark}}),
            name == names.back() ? end : separator);
      }
    }
    const absl::StatusOr<PointsFile> file = PointsIn(bytes, 1 + random() % 50);
    ASSERT_EQ(file.status(), absl::OkStatus()) << bytes;
    ASSERT_EQ(file->weights, expected) << bytes;
  }
}

}  // namespace
}  // namespace permea::cli
