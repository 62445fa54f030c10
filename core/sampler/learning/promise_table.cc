#include "core/sampler/learning/promise_table.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/sampler/kernel/promise_sums.h"

namespace permea {
namespace {

// A trapped walk has no future, but it still counts at the lengths that it reaches.
constexpr double kMostOctaves = 3;
// What is known counts as this many walks, so that a rare entry or class changes little.
constexpr double kWalksOfAnEntry = 16;
constexpr double kWalksOfAClass = 2000;
// The entries and the drift explain some of the same differences, so longer steps would overshoot.
constexpr double kStepOfAnEntry = 0.8;
constexpr double kLongestStepOfAFactor = 0.1;

// Adds to a number that has this many bits after the point, and returns the change.
double Shift(int8_t& number, int bits, double change, double bound) {
  const double before = std::ldexp(number, -bits);
  const double after = std::clamp(before + change, -bound, bound);
  number = static_cast<int8_t>(std::lround(std::ldexp(after, bits)));
  return std::ldexp(number, -bits) - before;
}

// The sums of one class.
struct ClassSums {
  absl::Span<const double> by_entry;
  const double* others;
  double walks = 0;
  double children = 0;
};

// Fits the excess of the children to the drift. Returns what that adds to the mean promise.
double ImproveFactor(const ClassSums& sums, int8_t& factor) {
  if (sums.walks == 0 || sums.children == 0) return 0;
  const double mean = sums.others[kDrift] / sums.walks;
  const double variance = std::max(0.0, sums.others[kSquaredDrift] / sums.walks - mean * mean);
  const double covariance = sums.others[kDriftByChildren] / sums.children - mean;
  // A drift lasts for several steps, and one of them shows only a part of its worth.
  const double step =
      2 * covariance / (variance + 0.02) * sums.walks / (sums.walks + kWalksOfAClass);
  const double bounded = std::clamp(step, -kLongestStepOfAFactor, kLongestStepOfAFactor);
  return Shift(factor, kFactorBits, bounded, 1) * (mean - kDriftOffset);
}

}  // namespace

void ImprovePromises(absl::Span<const double> sums, Promises& promises) {
  const size_t entries = promises.size() - kPromiseClasses;
  const size_t class_size = EntriesInAClass(promises);
  std::array<ClassSums, kPromiseClasses> classes;
  double walks = kWalksOfAnEntry;
  double without_promise = kWalksOfAnEntry;
  for (size_t i = 0; i < kPromiseClasses; ++i) {
    ClassSums& own = classes[i];
    own = {sums.subspan(2 * i * class_size, 2 * class_size),
           &sums[2 * entries + i * kSumsOfAClass]};
    for (size_t entry = 0; entry < class_size; ++entry) {
      own.walks += own.by_entry[2 * entry];
      own.children += own.by_entry[2 * entry + 1];
    }
    walks += own.walks;
    without_promise += own.others[kWithoutPromise];
  }
  for (size_t i = 0; i < kPromiseClasses; ++i) {
    const ClassSums& own = classes[i];
    // The mean promise is to be 1, so that the promises leave the number of walks alone.
    const double lift =
        std::log2(without_promise / walks) - ImproveFactor(own, promises[entries + i]);
    for (size_t entry = 0; entry < class_size; ++entry) {
      const double excess = std::log2((own.by_entry[2 * entry + 1] + kWalksOfAnEntry) /
                                      (own.by_entry[2 * entry] + kWalksOfAnEntry));
      Shift(promises[i * class_size + entry], kTickBits - kPromiseBits,
            kStepOfAnEntry * excess + lift, kMostOctaves);
    }
  }
}

}  // namespace permea
