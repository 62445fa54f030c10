#include "core/sampler/learning/legendre.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace permea {
namespace {

constexpr double kNegligible = -12;

// Every `stride`th element of an array.
template <typename T>
struct Strided {
  T* first;
  size_t stride;
  T& operator[](size_t i) const { return first[i * stride]; }
};

// out[k] = ln of the sum over i of exp(terms[i] + slopes[k] (lowest + i)).
void SumAlongAxis(absl::Span<const double> terms, int lowest, const std::vector<double>& slopes,
                  Strided<double> out) {
  const int count = static_cast<int>(terms.size());
  for (size_t k = 0; k < slopes.size(); ++k) {
    const double slope = slopes[k];
    double largest = -std::numeric_limits<double>::infinity();
    for (int i = 0; i < count; ++i) largest = std::max(largest, terms[i] + slope * i);
    float sum = 0;
    for (int i = 0; i < count; ++i) {
      const double log = terms[i] + slope * i - largest;
      if (log > kNegligible) sum += std::exp(static_cast<float>(log));
    }
    out[k] = largest + std::log(sum) + slope * lowest;
  }
}

// Evaluates the upper envelope of lines in time proportional to their number plus the points'.
class Envelope {
 public:
  // out[i] = the largest intercepts[k] + slopes[k] (lowest + i).
  void Evaluate(const std::vector<double>& slopes, Strided<const double> intercepts, int lowest,
                absl::Span<double> out) {
    hull_.resize(slopes.size());
    size_t size = 0;
    for (size_t k = 0; k < slopes.size(); ++k) {
      const Line line = {slopes[k], intercepts[k]};
      while (size >= 2 && Hidden(hull_[size - 2], hull_[size - 1], line)) --size;
      hull_[size++] = line;
    }
    const Line* const last = &hull_[size - 1];
    const Line* top = hull_.data();
    double x = lowest;
    for (double& value : out) {
      while (top != last && top[1].At(x) >= top[0].At(x)) ++top;
      value = top->At(x++);
    }
  }

 private:
  struct Line {
    double slope;
    double intercept;
    double At(double x) const { return intercept + slope * x; }
  };

  static bool Hidden(const Line& left, const Line& middle, const Line& right) {
    return (middle.intercept - left.intercept) * (right.slope - left.slope) <=
           (right.intercept - left.intercept) * (middle.slope - left.slope);
  }

  std::vector<Line> hull_;
};

}  // namespace

std::vector<double> LogPartitionSums(const BinLayout& layout, absl::Span<const double> log_counts,
                                     const LogWeightGrid& grid, const StopFlag& stop) {
  const auto& [b, w, y] = grid.axes;
  const size_t planes = layout.Largest(Slot::kBelow, 0) + 1;
  std::vector<double> by_below(y.size() * w.size() * planes);  // [y][w][v]
  std::vector<double> by_inside;                               // [y][m]
  size_t bin = 0;
  for (size_t below = 0; below < planes && !stop; ++below) {
    const size_t rows = layout.Largest(Slot::kInterface, below) + 1;
    by_inside.resize(y.size() * rows);
    for (size_t inside = 0; inside < rows; ++inside) {
      const int lowest = layout.LowestHeight(below, inside);
      const int heights = layout.Largest(Slot::kHeight, below + inside) - lowest + 1;
      SumAlongAxis(log_counts.subspan(bin, heights), lowest, y, {&by_inside[inside], rows});
      bin += heights;
    }
    for (size_t k = 0; k < y.size(); ++k) {
      SumAlongAxis({&by_inside[k * rows], rows}, 0, w,
                   {&by_below[k * w.size() * planes + below], planes});
    }
  }
  std::vector<double> sums(grid.size());
  for (size_t k = 0; k < y.size() * w.size() && !stop; ++k) {
    SumAlongAxis({&by_below[k * planes], planes}, 0, b, {&sums[k * b.size()], 1});
  }
  return sums;
}

std::vector<double> UpperEnvelope(const BinLayout& layout, const LogWeightGrid& grid,
                                  absl::Span<const double> offsets) {
  const auto& [b, w, y] = grid.axes;
  Envelope envelope;
  const size_t planes = layout.Largest(Slot::kBelow, 0) + 1;
  std::vector<double> by_below(y.size() * w.size() * planes);  // [y][w][v]
  for (size_t k = 0; k < y.size() * w.size(); ++k) {
    envelope.Evaluate(b, {&offsets[k * b.size()], 1}, 0, {&by_below[k * planes], planes});
  }
  std::vector<double> by_inside;  // [y][m]
  std::vector<double> values(layout.size());
  size_t bin = 0;
  for (size_t below = 0; below < planes; ++below) {
    const size_t rows = layout.Largest(Slot::kInterface, below) + 1;
    by_inside.resize(y.size() * rows);
    for (size_t k = 0; k < y.size(); ++k) {
      envelope.Evaluate(w, {&by_below[k * w.size() * planes + below], planes}, 0,
                        {&by_inside[k * rows], rows});
    }
    for (size_t inside = 0; inside < rows; ++inside) {
      const int lowest = layout.LowestHeight(below, inside);
      const size_t heights = layout.Largest(Slot::kHeight, below + inside) - lowest + 1;
      envelope.Evaluate(y, {&by_inside[inside], rows}, lowest, {&values[bin], heights});
      bin += heights;
    }
  }
  return values;
}

}  // namespace permea
