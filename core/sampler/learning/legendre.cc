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

// Sets out[k] to ln of the sum over i of exp(terms[i] + slopes[k] (lowest + i)).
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
  // Sets out[i] to the largest intercepts[k] + slopes[k] (lowest + i).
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
  const auto& [t1, t2, t3] = grid.axes;
  const BinLayout::Range firsts = layout.Along(0);
  const size_t planes = firsts.size();
  std::vector<double> by_first(t3.size() * t2.size() * planes);  // [t3][t2][q1]
  std::vector<double> by_second;                                 // [t3][q2]
  size_t bin = 0;
  for (size_t first = 0; first < planes && !stop; ++first) {
    const BinLayout::Range seconds = layout.Along(1, firsts.lowest + first);
    const size_t rows = seconds.size();
    by_second.resize(t3.size() * rows);
    for (size_t second = 0; second < rows; ++second) {
      const BinLayout::Range row = layout.Along(2, firsts.lowest + first, seconds.lowest + second);
      const size_t thirds = row.size();
      SumAlongAxis(log_counts.subspan(bin, thirds), row.lowest, t3, {&by_second[second], rows});
      bin += thirds;
    }
    for (size_t k = 0; k < t3.size(); ++k) {
      SumAlongAxis({&by_second[k * rows], rows}, seconds.lowest, t2,
                   {&by_first[k * t2.size() * planes + first], planes});
    }
  }
  std::vector<double> sums(grid.size());
  for (size_t k = 0; k < t3.size() * t2.size() && !stop; ++k) {
    SumAlongAxis({&by_first[k * planes], planes}, firsts.lowest, t1, {&sums[k * t1.size()], 1});
  }
  return sums;
}

std::vector<double> UpperEnvelope(const BinLayout& layout, const LogWeightGrid& grid,
                                  absl::Span<const double> offsets) {
  const auto& [t1, t2, t3] = grid.axes;
  Envelope envelope;
  const BinLayout::Range firsts = layout.Along(0);
  const size_t planes = firsts.size();
  std::vector<double> by_first(t3.size() * t2.size() * planes);  // [t3][t2][q1]
  for (size_t k = 0; k < t3.size() * t2.size(); ++k) {
    envelope.Evaluate(t1, {&offsets[k * t1.size()], 1}, firsts.lowest,
                      {&by_first[k * planes], planes});
  }
  std::vector<double> by_second;  // [t3][q2]
  std::vector<double> values(layout.size());
  size_t bin = 0;
  for (size_t first = 0; first < planes; ++first) {
    const BinLayout::Range seconds = layout.Along(1, firsts.lowest + first);
    const size_t rows = seconds.size();
    by_second.resize(t3.size() * rows);
    for (size_t k = 0; k < t3.size(); ++k) {
      envelope.Evaluate(t2, {&by_first[k * t2.size() * planes + first], planes}, seconds.lowest,
                        {&by_second[k * rows], rows});
    }
    for (size_t second = 0; second < rows; ++second) {
      const BinLayout::Range row = layout.Along(2, firsts.lowest + first, seconds.lowest + second);
      const size_t thirds = row.size();
      envelope.Evaluate(t3, {&by_second[second], rows}, row.lowest, {&values[bin], thirds});
      bin += thirds;
    }
  }
  return values;
}

}  // namespace permea
