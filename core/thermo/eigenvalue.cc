#include "core/thermo/eigenvalue.h"

#include <Eigen/Eigenvalues>

namespace permea {

double LargestEigenvalue(const Fields& fields) {
  // The slots that fluctuate come first.
  std::array slots = kSlots;
  int fluctuating = 0;
  for (Slot& q : slots) {
    if (fields[CovarianceField(q, q)] != 0) std::swap(q, slots[fluctuating++]);
  }
  const auto entry = [&](int i, int j) { return fields[CovarianceField(slots[i], slots[j])]; };
  if (fluctuating <= 3) {
    return LargestEigenvalue(entry(0, 0), entry(1, 1), entry(2, 2), entry(0, 1), entry(0, 2),
                             entry(1, 2));
  }

  using Matrix = Eigen::Matrix<double, kSlotCount, kSlotCount>;
  Matrix matrix;
  for (int i = 0; i < kSlotCount; ++i) {
    for (int j = 0; j < kSlotCount; ++j) matrix(i, j) = entry(i, j);
  }
  const Eigen::SelfAdjointEigenSolver<Matrix> solver(matrix, Eigen::EigenvaluesOnly);
  return solver.eigenvalues().maxCoeff();
}

}  // namespace permea
