// Arrays of numbers in the bytes that a job saves. They are little-endian.
#ifndef PERMEA_CORE_SAMPLER_GUIDE_BYTES_H_
#define PERMEA_CORE_SAMPLER_GUIDE_BYTES_H_

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <string>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"

namespace permea {

static_assert(std::endian::native == std::endian::little);

template <typename Values>
void Append(const Values& values, std::string& bytes) {
  bytes.append(reinterpret_cast<const char*>(values.data()), values.size() * sizeof(values[0]));
}

// Fills `values` from the front of the bytes. Returns false if they are too few, or if a value is
// as large as the bound.
template <typename Values>
bool Consume(absl::string_view& bytes, Values& values, double bound = 4e6) {
  const size_t size = values.size() * sizeof(values[0]);
  if (bytes.size() < size) return false;
  if (size == 0) return true;
  std::memcpy(values.data(), bytes.data(), size);
  bytes.remove_prefix(size);
  return std::all_of(values.begin(), values.end(),
                     [bound](double value) { return std::abs(value) < bound; });
}

inline absl::Status UnreadableGuide() {
  return absl::DataLossError(
      "the job's saved guide is damaged or of another version, so the job cannot go on; its "
      "samples still count, and a new job with another seed adds to them");
}

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_GUIDE_BYTES_H_
