#include "core/sampler/guide/anticipation.h"

#include <algorithm>
#include <cmath>

#include "core/lattice/lattices.h"
#include "core/sampler/guide/ticks.h"

namespace permea {
namespace {

// A trapped walk has no future, but it still counts at the lengths that it reaches.
constexpr double kLeastPromise = 1.0 / 8;

// The self-avoiding walks that fill a history and one more step.
class ShortWalks {
 public:
  explicit ShortWalks(const Lattice& lattice)
      : lattice_(lattice),
        directions_(lattice.directions()),
        bits_(DirectionBits(lattice)),
        steps_(HistoryBits(lattice) / bits_ + 1) {
    Extend(0);
  }

  struct Walk {
    uint32_t code;  // its directions
    uint16_t open;  // a bit for each direction in which it can go on
  };
  const std::vector<Walk>& walks() const { return walks_; }

 private:
  void Extend(uint32_t code) {
    const bool whole = static_cast<int>(sites_.size()) > steps_;
    uint16_t open = 0;
    for (int direction = 0; direction < directions_; ++direction) {
      // A history can begin at either kind of site.
      if (lattice_.alternates && sites_.size() > 1 && (code + direction) % 2 == 0) continue;
      const Site site = lattice_.Neighbour(sites_.back(), direction);
      if (std::find(sites_.begin(), sites_.end(), site) != sites_.end()) continue;
      open |= 1 << direction;
      if (whole) continue;
      sites_.push_back(site);
      Extend(code << bits_ | direction);
      sites_.pop_back();
    }
    if (whole) walks_.push_back({code, open});
  }

  const Lattice& lattice_;
  int directions_;
  int bits_;
  int steps_;
  std::vector<Site> sites_ = {Site{}};
  std::vector<Walk> walks_;
};

std::vector<int8_t> MakeAnticipation(const Lattice& lattice) {
  const int bits = DirectionBits(lattice);
  const int directions = lattice.directions();
  const uint32_t codes = 1u << (HistoryBits(lattice) + bits);
  const ShortWalks short_walks(lattice);
  const std::vector<ShortWalks::Walk>& walks = short_walks.walks();

  std::vector<float> promise(codes, 1);
  std::vector<float> next(walks.size());
  for (int iteration = 0; iteration < 12; ++iteration) {
    double sum = 0;
    double sum_of_squares = 0;
    for (size_t i = 0; i < walks.size(); ++i) {
      next[i] = 0;
      for (int direction = 0; direction < directions; ++direction) {
        if (walks[i].open >> direction & 1) {
          next[i] += promise[(walks[i].code << bits | direction) % codes];
        }
      }
      sum += next[i];
      sum_of_squares += next[i] * next[i];
    }
    // Sampling meets a history in proportion to its promise. This scale makes the mean promise that
    // it meets equal to 1.
    for (size_t i = 0; i < walks.size(); ++i) {
      promise[walks[i].code] = next[i] * sum / sum_of_squares;
    }
  }

  std::vector<int8_t> table(codes, 0);
  for (const ShortWalks::Walk& walk : walks) {
    const double log = std::log(std::max<double>(promise[walk.code], kLeastPromise));
    table[walk.code] =
        static_cast<int8_t>(std::lround(log / kLogPerTick / (1 << kAnticipationBits)));
  }
  return table;
}

}  // namespace

const std::vector<int8_t>& AnticipationOn(const Lattice& lattice) {
  return *ForLattice(lattice, []<const Lattice & kLattice>() {
    // It is never destroyed, since other threads may still use it while the process exits.
    static const auto* const kTable = new std::vector(MakeAnticipation(kLattice));
    return kTable;
  });
}

}  // namespace permea
