// Finds the name that a user meant, for every message that refuses an unknown one.
#ifndef PERMEA_CORE_BASE_SPELLING_H_
#define PERMEA_CORE_BASE_SPELLING_H_

#include <algorithm>
#include <string>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/string_view.h"

namespace permea {

// Removes what is a matter of taste: capitals, hyphens, underscores, and the American z.
inline std::string PlainSpelling(absl::string_view word) {
  return absl::StrReplaceAll(absl::AsciiStrToLower(word), {{"-", ""}, {"_", ""}, {"iz", "is"}});
}

// Counts the letters that must be added, dropped, replaced, or swapped with their neighbour.
inline size_t EditDistance(absl::string_view from, absl::string_view to) {
  std::vector<std::vector<size_t>> cost(from.size() + 1, std::vector<size_t>(to.size() + 1));
  for (size_t i = 0; i <= from.size(); ++i) {
    for (size_t j = 0; j <= to.size(); ++j) {
      size_t& least = cost[i][j] = i + j;
      if (i == 0 || j == 0) continue;
      least = std::min({cost[i - 1][j] + 1, cost[i][j - 1] + 1,
                        cost[i - 1][j - 1] + (from[i - 1] == to[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1]) {
        least = std::min(least, cost[i - 2][j - 2] + 1);
      }
    }
  }
  return cost.back().back();
}

// Returns a text such as " (did you mean localisation?)", or nothing if no name is near. A name is
// near if it differs by one slip in four letters or, failing any such, if `word` begins it.
inline std::string DidYouMean(absl::string_view word, const std::vector<std::string>& names) {
  constexpr size_t kLongestWord = 64;
  constexpr size_t kShortestBeginning = 3;
  const std::string typed = PlainSpelling(word.substr(0, kLongestWord));
  const size_t most_slips = (typed.size() + 1) / 4;
  size_t least = most_slips + 1;
  std::vector<std::string> nearest;
  for (const std::string& name : names) {
    const std::string plain = PlainSpelling(name);
    size_t distance = EditDistance(typed, plain);
    if (distance > most_slips) {
      if (typed.size() < kShortestBeginning || !plain.starts_with(typed)) continue;
      distance = most_slips + 1;
    }
    if (distance < least) nearest.clear();
    least = std::min(least, distance);
    if (distance == least) nearest.push_back(name);
  }
  return nearest.empty() ? ""
                         : absl::StrCat(" (did you mean ", absl::StrJoin(nearest, " or "), "?)");
}

}  // namespace permea

#endif  // PERMEA_CORE_BASE_SPELLING_H_
