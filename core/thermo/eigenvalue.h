// Internal to this folder: the largest eigenvalue of the matrix of covariances in some Fields.
#ifndef PERMEA_CORE_THERMO_EIGENVALUE_H_
#define PERMEA_CORE_THERMO_EIGENVALUE_H_

#include <algorithm>
#include <cmath>

#include "core/thermo/fields.h"

namespace permea {

// Returns the larger eigenvalue of the symmetric matrix with rows (a, off) and (off, b).
inline double LargerEigenvalue(double a, double b, double off) {
  return (a + b) / 2 + std::sqrt((a - b) * (a - b) / 4 + off * off);
}

// Takes the diagonal of a matrix with three rows, and then the entries beside it. It uses a closed
// form, because a diagram asks for a million eigenvalues.
inline double LargestEigenvalue(double a, double b, double c, double ab, double ac, double bc) {
  if (ab == 0 && ac == 0) return std::max(a, LargerEigenvalue(b, c, bc));
  if (ab == 0 && bc == 0) return std::max(b, LargerEigenvalue(a, c, ac));
  if (ac == 0 && bc == 0) return std::max(c, LargerEigenvalue(a, b, ab));

  // Shifted to trace 0 and scaled, the eigenvalues are 2 cos(t) with 2 cos(3t) the determinant.
  const double centre = (a + b + c) / 3;
  for (double* diagonal : {&a, &b, &c}) *diagonal -= centre;
  const double radius = std::sqrt((a * a + b * b + c * c) / 6 + (ab * ab + ac * ac + bc * bc) / 3);
  if (radius == 0) return centre;
  const double scale = 1 / radius;
  for (double* entry : {&a, &b, &c, &ab, &ac, &bc}) *entry *= scale;
  const double determinant = a * b * c + 2 * ab * ac * bc - a * bc * bc - b * ac * ac - c * ab * ab;
  return centre + 2 * radius * std::cos(std::acos(std::clamp(determinant / 2, -1.0, 1.0)) / 3);
}

// Takes the rows of all slots.
double LargestEigenvalue(const Fields& fields);

}  // namespace permea

#endif  // PERMEA_CORE_THERMO_EIGENVALUE_H_
