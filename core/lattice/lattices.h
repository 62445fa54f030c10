// The lattices for which the kernel and the enumeration are compiled.
#ifndef PERMEA_CORE_LATTICE_LATTICES_H_
#define PERMEA_CORE_LATTICE_LATTICES_H_

#include <array>
#include <cstddef>

#include "core/base/check.h"
#include "core/lattice/bcc.h"
#include "core/lattice/cubic.h"
#include "core/lattice/fcc.h"
#include "core/lattice/honeycomb.h"
#include "core/lattice/hypercubic.h"
#include "core/lattice/square.h"
#include "core/lattice/triangular.h"

namespace permea {

inline constexpr std::array kLattices = {&kSquare,    &kCubic, &kHypercubic, &kTriangular,
                                         &kHoneycomb, &kBcc,   &kFcc};

// Returns choose.operator()<lattice>(), which is usually the address of a function that is
// specialised for the lattice.
template <size_t kIndex = 0, typename Choose>
auto ForLattice(const Lattice& lattice, Choose choose) {
  if constexpr (kIndex + 1 < kLattices.size()) {
    if (&lattice != kLattices[kIndex]) return ForLattice<kIndex + 1>(lattice, choose);
  }
  PERMEA_CHECK(&lattice == kLattices[kIndex]);
  return choose.template operator()<*kLattices[kIndex]>();
}

}  // namespace permea

#endif  // PERMEA_CORE_LATTICE_LATTICES_H_
