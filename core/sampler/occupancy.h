// The sites that a walk occupies. Both kinds free their sites in the reverse order of taking them.
//
// Vacancies() gives, for each direction, all ones if that neighbour is free and 0 if it is not.
#ifndef PERMEA_CORE_SAMPLER_OCCUPANCY_H_
#define PERMEA_CORE_SAMPLER_OCCUPANCY_H_

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <vector>

namespace permea {

// A byte for every site that a walk on the square lattice can reach. The fastest kind.
class SiteGrid {
 public:
  static constexpr int kDimension = 2;
  static constexpr int kLongest = 1024;  // its memory grows as the square of the length
  using Site = uint32_t;

  // The odd width keeps a column of sites from sharing a few sets of the cache.
  explicit SiteGrid(int longest)
      : width_(2 * longest + 3),
        offsets_{1, -1u, width_, -width_},
        vacant_(width_ * width_, Vacancy{-1}) {}

  static double Bytes(int longest) { return (2.0 * longest + 3) * (2.0 * longest + 3); }

  Site origin() const { return width_ * width_ / 2; }
  Site Neighbour(Site site, int direction) const { return site + offsets_[direction]; }

  // Returns what Release() needs.
  uint32_t Take(Site site) {
    vacant_[site] = Vacancy{0};
    return site;
  }
  void Release(uint32_t slot) { vacant_[slot] = Vacancy{-1}; }

  std::array<int64_t, 4> Vacancies(Site site) const {
    const Vacancy* here = &vacant_[site];
    const int64_t width = width_;
    return {here[1], here[-1], here[width], here[-width]};
  }

 private:
  // A type of its own, because a store through a plain byte may alias all of the kernel's state.
  enum Vacancy : int8_t {};

  uint32_t width_;
  std::array<uint32_t, 4> offsets_;
  std::vector<Vacancy> vacant_;
};

// A hash set with linear probing, whose memory is proportional to the length in any dimension.
// A site's code is linear in its coordinates, so a neighbour's slot costs one addition and nearby
// sites never collide. A general-purpose set can offer neither.
template <int Dimension>
class SiteSet {
 public:
  static constexpr int kDimension = Dimension;
  using Site = uint64_t;

  explicit SiteSet(int longest) : slots_(SlotCount(longest), kEmpty), mask_(slots_.size() - 1) {}

  static double Bytes(int longest) {
    return static_cast<double>(SlotCount(longest)) * sizeof(Site);
  }

  Site origin() const { return Site{1} << 63; }
  Site Neighbour(Site site, int direction) const { return site + kOffsets[direction]; }

  uint32_t Take(Site site) {
    const uint32_t slot = Find(site);
    slots_[slot] = site;
    return slot;
  }
  void Release(uint32_t slot) { slots_[slot] = kEmpty; }

  std::array<int64_t, 2 * Dimension> Vacancies(Site site) const {
    std::array<int64_t, 2 * Dimension> vacancies;
#pragma GCC unroll 8
    for (int direction = 0; direction < 2 * Dimension; ++direction) {
      vacancies[direction] = -int64_t{slots_[Find(Neighbour(site, direction))] == kEmpty};
    }
    return vacancies;
  }

 private:
  static constexpr Site kEmpty = 0;

  // Axis i has 1 in bit 16 i, and scrambled bits below that. Coordinates of up to 2^14 in size
  // therefore give different codes, none of them kEmpty, and every axis moves the slot.
  static constexpr std::array<Site, 8> kOffsets = [] {
    constexpr std::array<Site, 4> kAxes = {1, (Site{1} << 16) + 0x9e37,
                                           (Site{1} << 32) + 0x7f4a7c15,
                                           (Site{1} << 48) + 0xf39cc0605ced};
    std::array<Site, 8> offsets = {};
    for (int i = 0; i < 8; ++i) offsets[i] = i % 2 == 0 ? kAxes[i / 2] : -kAxes[i / 2];
    return offsets;
  }();

  static size_t SlotCount(int longest) { return std::bit_ceil(32u * longest); }

  // The slot that holds the site, or else the empty one that would.
  uint32_t Find(Site site) const {
    uint32_t slot = site & mask_;
    // One rare branch: whether the site is there or not is too hard to predict.
    while (std::min(slots_[slot], slots_[slot] ^ site) != 0) [[unlikely]] {
        slot = (slot + 1) & mask_;
      }
    return slot;
  }

  std::vector<Site> slots_;
  uint32_t mask_;
};

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_OCCUPANCY_H_
