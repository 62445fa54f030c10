#include "tests/benchmarks/sampler/plain_pivots.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>
#include <vector>

#include "core/sampler/pivot/growth.h"
#include "tests/benchmarks/sampler/measurement.h"

// The loops over the vertices get the widest vectors that the machine has.
#ifdef __x86_64__
#define PERMEA_WIDE_LOOPS __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define PERMEA_WIDE_LOOPS
#endif

namespace permea {
namespace {

constexpr int kRun = 8;  // of vertices in the smallest box

struct Rectangle {
  int left, right, bottom, top;
};

// Takes (x, y) to (x_by_x x + x_by_y y + x_shift, and likewise for y).
struct Isometry {
  int x_by_x, x_by_y, x_shift, y_by_x, y_by_y, y_shift;

  int X(int x, int y) const { return x_by_x * x + x_by_y * y + x_shift; }
  int Y(int x, int y) const { return y_by_x * x + y_by_y * y + y_shift; }
};

PERMEA_WIDE_LOOPS int GainOfContacts(Isometry move, const int* xs, const int* ys, int count) {
  int gain = 0;
  for (int i = 0; i < count; ++i) gain += (move.Y(xs[i], ys[i]) == 0) - (ys[i] == 0);
  return gain;
}

PERMEA_WIDE_LOOPS void MoveVertices(Isometry move, int* __restrict xs, int* __restrict ys,
                                    int count) {
  for (int i = 0; i < count; ++i) {
    const int x = move.X(xs[i], ys[i]);
    ys[i] = move.Y(xs[i], ys[i]);
    xs[i] = x;
  }
}

// The boxes form a heap over `runs` runs of vertices, of which those from `first` on have moved.
PERMEA_WIDE_LOOPS void FitBoxes(const int* xs, const int* ys, int first, int runs,
                                Rectangle* __restrict boxes) {
  for (int run = first; run < runs; ++run) {
    Rectangle box = {xs[run * kRun], xs[run * kRun], ys[run * kRun], ys[run * kRun]};
    for (int i = run * kRun; i < (run + 1) * kRun; ++i) {
      box = {std::min(box.left, xs[i]), std::max(box.right, xs[i]), std::min(box.bottom, ys[i]),
             std::max(box.top, ys[i])};
    }
    boxes[runs + run] = box;
  }
  for (int begin = (runs + first) / 2, end = runs; begin > 0; begin /= 2, end /= 2) {
    for (int node = begin; node < end; ++node) {
      const Rectangle one = boxes[2 * node];
      const Rectangle other = boxes[2 * node + 1];
      boxes[node] = {std::min(one.left, other.left), std::max(one.right, other.right),
                     std::min(one.bottom, other.bottom), std::max(one.top, other.top)};
    }
  }
}

// Its arrays begin with the vertex after the origin.
class PlainWalk {
 public:
  PlainWalk(int length, uint64_t seed)
      : length_(length), xs_(length), ys_(length), boxes_(2 * length / kRun), random_(seed) {
    const Model model = Model::Create({"localisation method=pivot"}).value();
    RandomStream stream({model, length, {}, seed}, 1, 0);
    WalkTree tree(model);
    GrowWalk(length, stream, StopFlag(false), tree);
    Piece frame = {.motion = kNoMotion};
    for (int step = 0; step < length; ++step) {
      const Piece& next = tree.piece(tree.NodeOf(step, 0));
      for (int32_t& entry : frame.motion)
        entry = (entry & -kRowSize) + next.motion[entry & (kRowSize - 1)];
      xs_[step] = frame.EndAlong(0);
      ys_[step] = frame.EndAlong(1);
      contacts_ += ys_[step] == 0;
    }
    FitBoxes(xs_.data(), ys_.data(), 0, length / kRun, boxes_.data());
  }

  // Returns the contacts after one attempt.
  int Attempt(double log_weight) {
    const uint64_t bits = random_();
    const double place = uniform_(random_);
    first_moved_ =
        static_cast<int>((bits & 1) != 0 ? place * length_ : std::pow(length_ + 1, place) - 1);
    first_moved_ = std::min(first_moved_, length_ - 1);
    ChooseMove(1 + static_cast<int>((bits >> 1) % 7));
    if (Collide({1, 0, length_}, {1, 0, length_}) || HitsOrigin({1, 0, length_})) return contacts_;
    int* xs = &xs_[first_moved_];
    int* ys = &ys_[first_moved_];
    const int gain = GainOfContacts(move_, xs, ys, length_ - first_moved_);
    if (gain * log_weight < 0 && uniform_(random_) >= std::exp(gain * log_weight)) return contacts_;
    MoveVertices(move_, xs, ys, length_ - first_moved_);
    FitBoxes(xs_.data(), ys_.data(), first_moved_ / kRun, length_ / kRun, boxes_.data());
    return contacts_ += gain;
  }

 private:
  struct Span {
    int node, begin, end;

    int size() const { return end - begin; }
    Span Half(int which) const {
      return {2 * node + which, begin + which * size() / 2, end - (1 - which) * size() / 2};
    }
  };

  void ChooseMove(int symmetry) {
    const int along = (symmetry & 1) != 0 ? -1 : 1;
    const int across = (symmetry & 2) != 0 ? -1 : 1;
    move_ =
        symmetry < 4 ? Isometry{along, 0, 0, 0, across, 0} : Isometry{0, along, 0, across, 0, 0};
    if (first_moved_ == 0) return;
    const int x = xs_[first_moved_ - 1];
    const int y = ys_[first_moved_ - 1];
    move_.x_shift = x - move_.X(x, y);
    move_.y_shift = y - move_.Y(x, y);
  }

  bool MayTouch(const Rectangle& still, const Span& moved) const {
    const Rectangle& box = boxes_[moved.node];
    const auto [left, right] =
        std::minmax({move_.X(box.left, box.bottom), move_.X(box.right, box.top)});
    const auto [bottom, top] =
        std::minmax({move_.Y(box.left, box.bottom), move_.Y(box.right, box.top)});
    return moved.end > first_moved_ && left <= still.right && right >= still.left &&
           bottom <= still.top && top >= still.bottom;
  }

  bool Collide(const Span& still, const Span& moved) const {
    if (still.begin >= first_moved_ || !MayTouch(boxes_[still.node], moved)) return false;
    if (still.size() > kRun && still.size() >= moved.size()) {
      return Collide(still.Half(1), moved) || Collide(still.Half(0), moved);
    }
    if (moved.size() > kRun) return Collide(still, moved.Half(0)) || Collide(still, moved.Half(1));
    for (int j = std::max(moved.begin, first_moved_); j < moved.end; ++j) {
      const int x = move_.X(xs_[j], ys_[j]);
      const int y = move_.Y(xs_[j], ys_[j]);
      int hits = 0;
#pragma GCC unroll 1
      for (int i = still.begin; i < still.begin + kRun; ++i) {
        hits |= (xs_[i] == x) & (ys_[i] == y) & (i < first_moved_);
      }
      if (hits != 0) return true;
    }
    return false;
  }

  bool HitsOrigin(const Span& moved) const {
    if (!MayTouch({}, moved)) return false;
    if (moved.size() > kRun) return HitsOrigin(moved.Half(0)) || HitsOrigin(moved.Half(1));
    for (int j = std::max(moved.begin, first_moved_); j < moved.end; ++j) {
      if (move_.X(xs_[j], ys_[j]) == 0 && move_.Y(xs_[j], ys_[j]) == 0) return true;
    }
    return false;
  }

  const int length_;
  std::vector<int> xs_;
  std::vector<int> ys_;
  std::vector<Rectangle> boxes_;
  std::mt19937_64 random_;
  std::uniform_real_distribution<double> uniform_;
  int contacts_ = 0;
  int first_moved_ = 0;
  Isometry move_ = {};
};

}  // namespace

Estimate PlainPivotContacts(int length, double weight, double seconds, uint64_t seed) {
  constexpr int kAttemptsPerLook = 128;
  const double log_weight = std::log(weight);
  PlainWalk walk(length, seed);
  std::vector<double> means;
  for (int batch = -kMeasuredBatches / 16; batch < kMeasuredBatches; ++batch) {
    double sum = 0;
    double attempts = 0;
    for (const double end = ThreadSeconds() + seconds / kMeasuredBatches; ThreadSeconds() < end;) {
      for (int i = 0; i < kAttemptsPerLook; ++i) sum += walk.Attempt(log_weight);
      attempts += kAttemptsPerLook;
    }
    if (batch >= 0) means.push_back(sum / attempts);
  }
  const double mean = std::accumulate(means.begin(), means.end(), 0.0) / kMeasuredBatches;
  return {mean,
          JackknifeError(mean, means) / std::sqrt(kMeasuredBatches * (kMeasuredBatches - 1.0))};
}

}  // namespace permea
