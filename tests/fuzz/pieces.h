// Several byte strings in one input. A separator survives mutation far better than sizes would.
#ifndef PERMEA_TESTS_FUZZ_PIECES_H_
#define PERMEA_TESTS_FUZZ_PIECES_H_

#include <string>
#include <vector>

#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"

namespace permea::fuzz {

inline constexpr char kPieceSeparator[] = "<|>";

inline std::string JoinPieces(const std::vector<std::string>& pieces) {
  return absl::StrJoin(pieces, kPieceSeparator);
}

inline std::vector<std::string> SplitPieces(absl::string_view input) {
  return absl::StrSplit(input, kPieceSeparator);
}

}  // namespace permea::fuzz

#endif  // PERMEA_TESTS_FUZZ_PIECES_H_
