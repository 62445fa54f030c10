#include "core/analysis/ladder.h"

#include <algorithm>
#include <bit>
#include <map>
#include <set>

namespace permea {

std::vector<int> ChooseLadder(const std::vector<int>& kept) {
  constexpr size_t kFewLengths = 24;
  const int shortest = std::max(kShortestRung, kept.size() <= kFewLengths ? 0 : kept.back() / 256);
  const auto suitable = [&](int length) {
    return length % 2 == 0 && length >= shortest &&
           std::binary_search(kept.begin(), kept.end(), length);
  };

  // Among the lengths that share their first three bits, the rung is the one that can be halved
  // most often.
  std::map<unsigned, unsigned> rungs;
  int longest = 0;
  for (unsigned length : kept) {
    if (!suitable(length)) continue;
    longest = length;
    const unsigned step = std::bit_floor(length) / 4;
    unsigned& rung = rungs.try_emplace(length / step * step, length).first->second;
    if (std::countr_zero(length) > std::countr_zero(rung)) rung = length;
  }

  std::set<int> ladder;
  const auto add_with_halves = [&](int length) {
    for (; suitable(length); length /= 2) ladder.insert(length);
  };
  add_with_halves(longest);
  for (const auto& [first_bits, length] : rungs) add_with_halves(length);
  return {ladder.begin(), ladder.end()};
}

std::vector<int> ThinLadder(const std::vector<int>& ladder) {
  std::vector<int> thin;
  for (auto length = ladder.rbegin(); length != ladder.rend() && thin.size() < 6; ++length) {
    if (thin.empty() || 2 * *length <= thin.front()) thin.insert(thin.begin(), *length);
  }
  return thin;
}

}  // namespace permea
