#include "core/sampler/pivot/chain.h"

#include <algorithm>
#include <cmath>

#include "core/sampler/pivot/growth.h"
#include "core/sampler/pivot/offsets.h"
#include "core/sampler/pivot/packed_walk.h"

namespace permea {
namespace {

int BinOf(size_t contacts, const std::vector<int32_t>& importance) {
  return static_cast<int>(std::min(contacts, importance.size() - 1));
}

// Credits the bins that the present round trip reaches for the first time.
void FollowRoundTrip(int bin, int centre, int32_t& farthest, std::vector<double>& round_trips) {
  if (bin > centre) {
    farthest = std::max(farthest, centre);
    while (farthest < bin) ++round_trips[++farthest];
  } else {
    farthest = std::min(farthest, centre + 1);
    while (farthest > bin) ++round_trips[--farthest];
  }
}

}  // namespace

ChainRunner::ChainRunner(const Model& model) : model_(model), tree_(model) {
  if (model.sized()) gyration_.emplace(model, tree_);
}

Visits ChainRunner::Run(int length, const ChainWeights& weights, uint64_t sweeps,
                        RandomStream& random, const StopFlag& stop, ChainState& state) {
  if (state.walk.empty()) {
    GrowWalk(length, random, stop, tree_);
  } else {
    tree_.Load(Unpack(tree_.choices(), length, state.walk));
  }
  if (stop) return {};
  if (gyration_) gyration_->Load();
  SetContacts(0, tree_.Contacts());

  const std::vector<int32_t>& importance = weights.importance;
  const int channels = ChannelCount(model_);
  Visits visits = {std::vector<double>(importance.size() * channels),
                   std::vector<double>(importance.size())};
  int bin = BinOf(contacts_.size(), importance);
  for (; sweeps > 0 && !stop.load(std::memory_order_relaxed); --sweeps) {
    if (random.Uniform() < Ratio(-importance[bin])) {
      SweepFreely(random);
    } else {
      SweepWithWeights(importance, random);
    }
    bin = BinOf(contacts_.size(), importance);
    FollowRoundTrip(bin, weights.centre, state.farthest, visits.round_trips);
    double* sums = &visits.sums[bin * channels];
    ++*sums;
    if (!gyration_) continue;
    for (double size : gyration_->Sizes()) *++sums += size;
  }
  state.walk = Pack(tree_.choices(), tree_.turns());
  return visits;
}

// Contacts arise at every distance from the origin, so pivots crowd towards it. They crowd more
// where the interface has no sides, since a walk then seldom comes back to it.
int ChainRunner::DrawStep(RandomBits& bits) const {
  const double uniform = bits.Below(1 << 30) * 0x1p-30;
  const double place = uniform * uniform * std::sqrt(uniform);
  return static_cast<int>(tree_.length() * (model_.has_sides() ? place : place * place));
}

ChainRunner::Move ChainRunner::DrawMove(int step, RandomBits& bits) const {
  const Turns& choices = tree_.choices();
  const int other = bits.Below((step == 0 ? choices.count() : choices.count_onward()) - 1);
  return {step, other + (other >= tree_.turns()[step])};
}

void ChainRunner::Make(const Move& move) {
  tree_.Pivot(move.step, move.turn, tree_.levels());
  if (gyration_) gyration_->Pivot(move.step);
}

void ChainRunner::SweepFreely(RandomStream& random) {
  // The first attempt turns the whole walk, which shows another side of it to the interface.
  Make({0, RandomBits(random.Next()).Below(tree_.choices().count())});
  for (int attempt = 1; attempt < kAttemptsInASweep; ++attempt) {
    RandomBits bits(random.Next());
    const Move move = DrawMove(DrawStep(bits), bits);
    if (tree_.Fits(move.step, move.turn, tree_.levels())) Make(move);
  }
  SetContacts(0, tree_.Contacts());
}

// A walk that is bound near its start gains and loses contacts only near its last one, so three
// pivots in four are drawn around that.
void ChainRunner::SweepWithWeights(const std::vector<int32_t>& importance, RandomStream& random) {
  for (int attempt = 0; attempt < kAttemptsInASweep; ++attempt) {
    RandomBits bits(random.Next());
    const bool at_front = attempt % 4 != 0;
    const int front = FrontOf(contacts_.size(), {});
    const int step = at_front ? front + DrawOffset(tree_.levels() + 1, bits) : DrawStep(bits);
    if (step < 0 || step >= tree_.length()) continue;
    const Move move = DrawMove(step, bits);
    if (!tree_.Fits(step, move.turn, tree_.levels())) continue;

    const size_t kept = std::ranges::lower_bound(contacts_, step) - contacts_.begin();
    const absl::Span<const int32_t> tail = tree_.ContactsOfTail();
    const int32_t before = importance[BinOf(contacts_.size(), importance)];
    const int32_t after = importance[BinOf(kept + tail.size(), importance)];
    // The move back would be drawn around the new front.
    const int octaves =
        at_front ? OctaveOf(step - front) - OctaveOf(step - FrontOf(kept, tail)) : 0;
    const double gain = Ratio(after - before + octaves * kTicksPerOctave) * (1 - Ratio(-after));
    if (random.Uniform() * (1 - Ratio(-before)) >= gain) continue;
    SetContacts(kept, tail);
    Make(move);
  }
}

int ChainRunner::FrontOf(size_t kept, absl::Span<const int32_t> tail) const {
  if (!tail.empty()) return tail.front() + 1;
  return kept > 0 ? contacts_[kept - 1] + 1 : 0;
}

void ChainRunner::SetContacts(size_t kept, absl::Span<const int32_t> tail) {
  contacts_.resize(kept);
  contacts_.insert(contacts_.end(), tail.rbegin(), tail.rend());
}

double ChainRunner::Ratio(int32_t ticks) const {
  constexpr int32_t kBound = 100 * kTicksPerOctave;
  return ratios_(std::clamp(ticks, -kBound, kBound));
}

}  // namespace permea
