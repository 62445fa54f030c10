// Two sets of lattice sites for the baseline. A site is a number, to which a step along an axis
// adds that axis's stride. Take() returns the slot that Release() needs.
#ifndef PERMEA_TESTS_BENCHMARKS_SAMPLER_SITES_H_
#define PERMEA_TESTS_BENCHMARKS_SAMPLER_SITES_H_

#include <algorithm>
#include <bit>
#include <cstdint>
#include <vector>

namespace permea {

// Holds a byte for each site whose coordinates are within `reach` of the origin, or next to one.
class ByteGrid {
 public:
  ByteGrid(int dimension, int reach)
      : dimension_(dimension), width_(2 * reach + 3), cells_(stride(dimension)) {}

  int64_t origin() const { return std::ssize(cells_) / 2; }
  int64_t stride(int axis) const { return axis == 0 ? 1 : width_ * stride(axis - 1); }
  bool Taken(int64_t site) const { return cells_[site] == Cell::kTaken; }
  int64_t Take(int64_t site) {
    cells_[site] = Cell::kTaken;
    return site;
  }
  void Release(int64_t slot) { cells_[slot] = Cell::kFree; }

  // Takes every site of the layer below the origin, for good.
  void AddWall() {
    const int64_t layer = stride(dimension_ - 1);
    std::fill_n(cells_.begin() + (width_ / 2 - 1) * layer, layer, Cell::kTaken);
  }

 private:
  enum class Cell : uint8_t { kFree, kTaken };
  int dimension_;
  int64_t width_;
  std::vector<Cell> cells_;
};

// A sparse hash table, where a grid would not fit. It holds up to `reach` sites, which leave in the
// reverse order of arriving.
class HashedSites {
 public:
  HashedSites(int /*dimension*/, int reach)
      : slots_(std::bit_ceil(32u * reach)), shift_(std::countl_zero(slots_.size() - 1)) {}

  int64_t origin() const { return int64_t{1} << 62; }
  int64_t stride(int axis) const { return int64_t{1} << 15 * axis; }
  bool Taken(int64_t site) const { return slots_[Find(site)] != 0; }
  int64_t Take(int64_t site) {
    const int64_t slot = Find(site);
    slots_[slot] = site;
    return slot;
  }
  void Release(int64_t slot) { slots_[slot] = 0; }

 private:
  int64_t Find(int64_t site) const {
    size_t slot = site * 0x9e3779b97f4a7c15 >> shift_;
    while (std::min<uint64_t>(slots_[slot], slots_[slot] ^ site) != 0) {
      slot = (slot + 1) & (slots_.size() - 1);
    }
    return static_cast<int64_t>(slot);
  }

  std::vector<int64_t> slots_;
  int shift_;
};

}  // namespace permea

#endif  // PERMEA_TESTS_BENCHMARKS_SAMPLER_SITES_H_
