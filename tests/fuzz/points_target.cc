// Files for `permea query --points`.

#include <cmath>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "client/cli/input/points_file.h"
#include "core/model/slots.h"
#include "tests/fuzz/target.h"

namespace permea::fuzz {
namespace {

absl::StatusOr<cli::PointsFile> ReadInPieces(absl::string_view bytes, size_t piece_size) {
  return cli::ReadPointsFile(
      [&] {
        const absl::string_view piece = bytes.substr(0, piece_size);
        bytes.remove_prefix(piece.size());
        return std::string(piece);
      },
      {"b", "w", "y", "a"});
}

std::string CleanTable(const cli::PointsFile& file) {
  std::vector<std::vector<std::string>> rows(file.lines.size() + 1);
  for (const auto& [name, values] : file.weights) {
    Require(values.size() == file.lines.size(), "each weight has a value in each row");
    rows[0].push_back(name);
    for (size_t i = 0; i < values.size(); ++i) {
      Require(std::isfinite(values[i]), "values are finite");
      rows[i + 1].push_back(FormatWeight(values[i]));
    }
  }
  std::string table;
  for (const auto& row : rows) absl::StrAppend(&table, absl::StrJoin(row, ","), "\n");
  return table;
}

bool RunPoints(const std::string& input) {
  const absl::StatusOr<cli::PointsFile> file = ReadInPieces(input, input.size());
  const absl::StatusOr<cli::PointsFile> piped = ReadInPieces(input, 1 + input.size() % 7);
  Require(file.status() == piped.status(), "the size of reads changes no refusal");
  if (!Accepted(file.status())) return false;
  Require(!file->lines.empty() && !file->weights.empty(), "there is a point");
  Require(file->weights == piped->weights && file->lines == piped->lines,
          "the size of reads changes no point");
  const absl::StatusOr<cli::PointsFile> clean = ReadInPieces(CleanTable(*file), 1 << 16);
  Require(clean.ok() && clean->weights == file->weights, "the clean table has the same points");
  return true;
}

std::string Widened(absl::string_view mark, absl::string_view ascii, size_t place) {
  std::string bytes(mark);
  for (const char c : ascii) {
    std::string unit(mark.size(), 0);
    unit[place] = c;
    bytes += unit;
  }
  return bytes;
}

std::vector<std::string> PointSeeds() {
  return {"b,w,y\n0.5,1.25,2\n0,1e-3,1\n",
          "\xEF\xBB\xBFW;B;Notiz\r\n1,5;0,25;\"zwei\r\nZeilen\"\r\n;;\r\n",
          "Scan of b and w\r\rlabel\tb\tw\rZo\xEB\t1\t\2402\r",
          "# by NumPy\n# b w\n5.0e-01 2.0e+00\n# again\n0.5D+00 1.0d0 # last\n",
          "# b w\n1,2\n",
          "     b    w\n0  0.5  2.0\n1  1.0  3.0\n",
          "\"b\" \"w\"\n\"1\" 0.5 2\n",
          ",a,y,\n0,1,2,\n,a,y,\n1,\"3\",4,text\n",
          "b\t\tw\n-----\n0.125\t1e\u22123\n",
          "w\n1,5\n1,200\n\x1A",
          Widened("\xFF\xFE", "b\tw\r\n1\t2\r\n", 0),
          Widened("\xFE\xFF", "y\n3\n", 1),
          Widened({"\xFF\xFE\0\0", 4}, "y\n3\n", 0)};
}

}  // namespace

Target targets::points() { return {RunPoints, PointSeeds}; }

}  // namespace permea::fuzz
