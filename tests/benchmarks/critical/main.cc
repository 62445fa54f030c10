// Prints the tables of the bank in docs/critical-points.md.
// Usage: permea-critical-benchmark [LINES [SEED]]

#include <algorithm>
#include <cstdint>

#include "absl/strings/numbers.h"
#include "absl/strings/str_format.h"
#include "tests/benchmarks/critical/score.h"

namespace permea {
namespace {

void PrintRow(const char* name, const Misses& row) {
  if (row.misses.empty()) return;
  absl::PrintF("| %s | %d | %d | %d | %d | %.1f | %.2g |\n", name, row.tries, row.misses.size(),
               row.Beyond(2), row.Beyond(3), std::ranges::max(row.errors_off), row.MeanMiss());
}

void PrintScore(const Score& score) {
  absl::PrintF(
      "| estimate | lines | with a number | over 2 errors off | over 3 | the most | mean miss "
      "|\n|---|---|---|---|---|---|---|\n");
  PrintRow("the starred weight", score.starred);
  PrintRow("on first-order lines", score.starred_first_order);
  PrintRow("near a third phase", score.starred_near_a_meeting);
  PrintRow("with noise", score.starred_with_noise);
  PrintRow("the jump", score.jumps);
  PrintRow("φ from the crossings", score.exponents);
  PrintRow("the weight from a collapse", score.collapsed_weights);
  PrintRow("φ from a collapse", score.collapsed_exponents);
  absl::PrintF(
      "\n| true order | right, clear | right, likely | undecided | wrong, likely | wrong, clear "
      "|\n|---|---|---|---|---|---|\n");
  for (int first : {0, 1}) {
    const Score::Verdicts& row = score.verdicts[first];
    absl::PrintF("| %s | %d | %d | %d | %d | %d |\n", first != 0 ? "first-order" : "continuous",
                 row.clearly_right, row.likely_right, row.undecided, row.likely_wrong,
                 row.clearly_wrong);
  }
}

}  // namespace
}  // namespace permea

int main(int argc, char** argv) {
  int lines = 600;
  uint64_t seed = 200;  // The rules were set on seeds up to 100.
  if (argc > 3 || (argc > 1 && !absl::SimpleAtoi(argv[1], &lines)) ||
      (argc > 2 && !absl::SimpleAtoi(argv[2], &seed))) {
    absl::FPrintF(stderr, "Usage: permea-critical-benchmark [LINES [SEED]]\n");
    return 2;
  }
  permea::Score score;
  for (const permea::BankLine& line : permea::MakeBank(lines, seed))
    score.Add(line, line.MakeSlice());
  permea::PrintScore(score);
}
