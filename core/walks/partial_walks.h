// The vertices of the walks in a swarm, each walk in a row with a hash table of its own.
#ifndef PERMEA_CORE_WALKS_PARTIAL_WALKS_H_
#define PERMEA_CORE_WALKS_PARTIAL_WALKS_H_

#include <algorithm>
#include <bit>
#include <cstdint>
#include <vector>

#include "core/lattice/lattice.h"

namespace permea {

// Sixteen bits for each coordinate, so that a step is one addition.
using PackedSite = uint64_t;
inline constexpr PackedSite kPackedOrigin = 0x8000'8000'8000'8000;

constexpr PackedSite PackedStep(const Lattice& lattice, int direction) {
  PackedSite step = 0;
  for (int axis = 0; axis < lattice.dimension; ++axis) {
    step += static_cast<PackedSite>(lattice.Move(direction, axis)) << 16 * axis;
  }
  return step;
}

constexpr Site Unpacked(PackedSite packed) {
  Site site = {};
  for (int axis = 0; axis < kLargestDimension; ++axis) {
    site[axis] = static_cast<int>(packed >> 16 * axis & 0xffff) - 0x8000;
  }
  return site;
}

class PartialWalks {
 public:
  // The length must be below 2^15.
  PartialWalks(int rows, int length)
      : vertices_(length + 1),
        slots_(SlotsFor(length)),
        shift_(64 - std::countr_zero(slots_)),
        sites_(rows * vertices_),
        tables_(rows * slots_) {}

  static size_t BytesOfRow(int length) {
    return sizeof(PackedSite) * (length + 1) + sizeof(uint16_t) * SlotsFor(length);
  }

  const PackedSite* sites(int row) const { return &sites_[row * vertices_]; }

  // Leaves only the origin in a row.
  void Start(int row) {
    std::fill_n(&tables_[row * slots_], slots_, 0);
    Append(row, 0, kPackedOrigin);
  }

  void Append(int row, int vertex, PackedSite site) {
    uint16_t* table = &tables_[row * slots_];
    size_t slot = SlotOf(site);
    while (table[slot] != 0) slot = (slot + 1) & (slots_ - 1);
    table[slot] = static_cast<uint16_t>(vertex + 1);
    sites_[row * vertices_ + vertex] = site;
  }

  void Copy(int from, int to, int vertices) {
    std::copy_n(sites(from), vertices, &sites_[to * vertices_]);
    std::copy_n(&tables_[from * slots_], slots_, &tables_[to * slots_]);
  }

  // Calls visit(vertex) for each vertex of a row that lies on a site.
  template <typename Visit>
  void ForEachVisit(int row, PackedSite site, Visit visit) const {
    const uint16_t* table = &tables_[row * slots_];
    for (size_t slot = SlotOf(site); table[slot] != 0; slot = (slot + 1) & (slots_ - 1)) {
      if (const int vertex = table[slot] - 1; sites(row)[vertex] == site) visit(vertex);
    }
  }

 private:
  static size_t SlotsFor(int length) { return std::bit_ceil(3 * static_cast<size_t>(length + 1)); }
  size_t SlotOf(PackedSite site) const { return site * 0x9E3779B97F4A7C15 >> shift_; }

  size_t vertices_;
  size_t slots_;
  int shift_;
  std::vector<PackedSite> sites_;
  std::vector<uint16_t> tables_;  // a vertex plus 1, or 0 in an empty slot
};

}  // namespace permea

#endif  // PERMEA_CORE_WALKS_PARTIAL_WALKS_H_
