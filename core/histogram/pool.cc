#include "core/histogram/pool.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <numeric>

#include "absl/strings/str_cat.h"
#include "core/base/check.h"
#include "core/base/status_macros.h"

namespace permea {
namespace {

// Batches that agree this well differ only by the rounding of their sums.
constexpr double kAgreement = 1e-11;
// These bounds are beyond any honest tally, and far enough from the limits of int32 and double to
// compute with.
constexpr int32_t kLargestExponent = 1 << 24;
constexpr double kLargestSum = 1e200;
// The sums of chains are multiplied with each other.
constexpr double kLargestSumOfAChain = 1e40;
// A smaller share is lost in rounding, and leaving its batch out could then leave a count of 0.
constexpr double kSmallestShare = 1e-12;

// With a share p of its job's tours, a batch's residual has (1 - p) p of the variance of the job's
// sum. So the squares of residual / sqrt(1 - p) add up to that variance, however uneven the shares.
struct BatchShare {
  double share;
  double gain;
};

std::vector<BatchShare> SharesOf(const Tally& tally, const std::vector<double>& efforts,
                                 double tours) {
  std::vector<BatchShare> shares;
  for (size_t k = 0; k < efforts.size(); ++k) {
    const double share =
        tally.batches[k].tours == 0 ? 0 : std::max(efforts[k] / tours, kSmallestShare);
    if (share < 1) {
      shares.push_back({share, 1 / std::sqrt(1 - share)});
    } else {
      // A lone batch says nothing of its noise, so nearly all of its sum counts as error.
      shares.push_back({tally.exact ? 1 : 0.1, 1});
    }
  }
  return shares;
}

// Only the moments of a fixed height under the signed rule can be negative.
bool HasSignedMoments(const Model& model) {
  return model.role(Slot::kHeight) == Role::kFixed && model.Lowest(Slot::kHeight, 1) < 0;
}

// A bin's channels, which are `stride` apart, hold its weight and then that weight times one or two
// quantities, or times a size. The margins are for rounding and underflow.
bool HasPossibleMoments(absl::Span<const double> sums, const Model& model, int length, int stride) {
  const int channels = ChannelCount(model);
  double largest = model.sized() ? length : 0;
  for (Slot q : model.WithRole(Role::kFixed)) {
    largest =
        std::max<double>({largest, 1.0 * model.Largest(q, length), -1.0 * model.Lowest(q, length)});
  }
  const double lowest_share = HasSignedMoments(model) ? -1 : 0;
  for (size_t bin = 0; bin < sums.size(); bin += channels * stride) {
    if (sums[bin] < 0) return false;
    const double bound = 2 * largest * largest * sums[bin] + 1e-200;
    for (int channel = 1; channel < channels; ++channel) {
      const double sum = sums[bin + channel * stride];
      if (sum > bound || sum < lowest_share * bound) return false;
    }
  }
  return true;
}

}  // namespace

Pool::Pool(const Model& model, int length)
    : model_(model), layout_(model, length), channels_(ChannelCount(model)) {}

absl::Status Pool::Add(const Tally& tally) {
  PERMEA_RETURN_IF_ERROR(Check(tally));
  const std::vector<double> efforts = EffortsOf(tally);
  const double tours = std::accumulate(efforts.begin(), efforts.end(), 0.0);
  if (exact_ || tours < 1) return absl::OkStatus();
  if (tally.exact) {
    *this = Pool(model_, layout_.length());
    exact_ = true;
  }

  Widen(1 + static_cast<int>(tally.batches.size()));
  tours_ += tours;
  for (size_t k = 0; k < tally.batches.size(); ++k) batch_tours_[k] += efforts[k];
  for (int64_t bin = 0; bin < layout_.size(); ++bin) {
    exposures_[bin].Add({tours, tally.exponents[bin]});
  }
  AddSums(tally, efforts, tours);
  if (model_.pivoted()) AddRoundTrips(tally, tours);
  return absl::OkStatus();
}

void Pool::AddPool(const Pool& other) {
  PERMEA_CHECK(other.layout_.size() == layout_.size() && other.channels_ == channels_);
  if (exact_ || other.empty()) return;
  if (other.exact_) {
    *this = other;
    return;
  }
  Widen(other.variants_);
  tours_ += other.tours_;
  for (size_t k = 0; k < other.batch_tours_.size(); ++k) batch_tours_[k] += other.batch_tours_[k];
  for (int64_t bin = 0; bin < layout_.size(); ++bin) exposures_[bin].Add(other.exposures_[bin]);
  for (size_t bin = 0; bin < round_trips_.size(); ++bin)
    round_trips_[bin].Add(other.round_trips_[bin]);
  for (int64_t row = 0; row < layout_.size() * channels_; ++row) {
    for (int variant = 0; variant < other.variants_; ++variant) {
      sums_[row * variants_ + variant] += other.sums_[row * other.variants_ + variant];
    }
  }
}

void Pool::Exposure::Add(const Exposure& other) {
  if (mantissa == 0 || other.exponent < exponent) {
    *this = {other.mantissa + std::ldexp(mantissa, other.exponent - exponent), other.exponent};
  } else {
    mantissa += std::ldexp(other.mantissa, exponent - other.exponent);
  }
}

absl::Status Pool::Check(const Tally& tally) const {
  const auto damaged = [&](const char* fault) {
    return absl::DataLossError(absl::StrCat("a tally of ", model_.Title(), " at length ",
                                            layout_.length(), " has ", fault,
                                            "; restore it from a backup, or run its job again"));
  };
  const size_t bins = layout_.size();
  if (tally.length != layout_.length() || tally.exponents.size() != bins) {
    return damaged("the bins of another length or model");
  }
  if (tally.batches.size() > (tally.exact ? 1 : kMostReplicates)) {
    return damaged("too many batches");
  }
  for (int32_t exponent : tally.exponents) {
    if (exponent < -kLargestExponent || exponent > (model_.pivoted() ? 1 : kLargestExponent)) {
      return damaged("a scale out of range");
    }
  }
  for (const Tally::Batch& batch : tally.batches) {
    if (batch.sums.size() != bins * SumsPerBin(model_)) return damaged("a batch of the wrong size");
    const double largest = batch.tours == 0   ? 0
                           : model_.pivoted() ? kLargestSumOfAChain
                                              : kLargestSum;
    const double lowest = HasSignedMoments(model_) ? -largest : 0;
    for (double sum : batch.sums) {
      if (!(sum >= lowest && sum <= largest)) return damaged("an impossible sum");
    }
    if (!HasPossibleMoments({batch.sums.data(), bins * channels_}, model_, tally.length, 1)) {
      return damaged("a mean that no walk can have");
    }
  }
  return absl::OkStatus();
}

std::string Pool::Save() const {
  std::vector<double> head = {static_cast<double>(variants_), static_cast<double>(exact_), tours_};
  head.insert(head.end(), batch_tours_.begin(), batch_tours_.end());
  for (const auto* exposures : {&exposures_, &round_trips_}) {
    for (const Exposure& exposure : *exposures) {
      head.insert(head.end(), {exposure.mantissa, static_cast<double>(exposure.exponent)});
    }
  }
  const auto bytes = [](const std::vector<double>& values) {
    return absl::string_view(reinterpret_cast<const char*>(values.data()),
                             values.size() * sizeof(double));
  };
  return absl::StrCat(bytes(head), bytes(sums_));
}

bool Pool::Restore(absl::string_view saved) {
  const auto take = [&saved] {
    double value = 0;
    std::memcpy(&value, saved.data(), sizeof value);
    saved.remove_prefix(sizeof value);
    return value;
  };
  const double variants = saved.size() < sizeof(double) ? 0 : take();
  if (!(variants >= 2 && variants <= 1 + kMostReplicates)) return false;
  const auto whole_variants = static_cast<int>(variants);
  const size_t values = 1 + whole_variants +
                        layout_.size() * ((model_.pivoted() ? 4 : 2) + channels_ * whole_variants);
  if (saved.size() != values * sizeof(double)) return false;

  bool possible = true;
  const auto take_within = [&](double low, double high) {
    const double value = take();
    possible = possible && value >= low && value <= high;
    return possible ? value : low;
  };
  constexpr double kMostTours = 1e30;
  Pool pool(model_, layout_.length());
  pool.Widen(whole_variants);
  pool.exact_ = take() != 0;
  pool.tours_ = take_within(1, kMostTours);
  for (double& tours : pool.batch_tours_) tours = take_within(0, kMostTours);
  const auto take_exposure = [&](double least) {
    return Exposure{take_within(least, kMostTours),
                    static_cast<int32_t>(take_within(-kLargestExponent, kLargestExponent))};
  };
  for (Exposure& exposure : pool.exposures_) exposure = take_exposure(1);
  for (Exposure& exposure : pool.round_trips_) exposure = take_exposure(0);
  const bool is_signed = HasSignedMoments(model_);
  for (size_t i = 0; i < pool.sums_.size(); ++i) {
    const double total = pool.sums_[i - i % whole_variants];
    const bool any_sign = is_signed && i / whole_variants % channels_ != 0;
    const double lowest = i % whole_variants == 0 ? 0 : -total;
    pool.sums_[i] = take_within(any_sign ? -kLargestSum : lowest, kLargestSum);
  }
  possible = possible && HasPossibleMoments(pool.sums_, model_, layout_.length(), whole_variants);
  if (possible) *this = std::move(pool);
  return possible;
}

void Pool::Widen(int variants) {
  if (variants <= variants_) return;
  const int64_t rows = layout_.size() * channels_;
  std::vector<double> wider(rows * variants);
  for (int64_t row = 0; row < rows; ++row) {
    std::copy_n(sums_.begin() + row * variants_, variants_, wider.begin() + row * variants);
  }
  sums_ = std::move(wider);
  variants_ = variants;
  exposures_.resize(layout_.size());
  if (model_.pivoted()) round_trips_.resize(layout_.size());
  batch_tours_.resize(variants - 1);
}

void Pool::AddSums(const Tally& tally, const std::vector<double>& efforts, double tours) {
  const std::vector<BatchShare> shares = SharesOf(tally, efforts, tours);
  const size_t batches = shares.size();
  std::vector<double> changes(channels_ * batches);
  const double signed_floor = HasSignedMoments(model_) ? 1 : 0;
  for (int64_t bin = 0; bin < layout_.size(); ++bin) {
    double* pooled = &sums_[bin * channels_ * variants_];
    bool noisy = false;
    double weight = 0;
    for (int channel = 0; channel < channels_; ++channel) {
      const int64_t row = bin * channels_ + channel;
      double total = 0;
      for (const Tally::Batch& batch : tally.batches) total += batch.sums[row];
      pooled[channel * variants_] += total;
      if (channel == 0) weight = total;
      for (size_t k = 0; k < batches; ++k) {
        const double change =
            shares[k].gain * (shares[k].share * total - tally.batches[k].sums[row]);
        changes[channel * batches + k] = change;
        // A signed moment can cancel to 0, and the weight then says what is rounding.
        noisy |= std::abs(change) > kAgreement * std::max(std::abs(total), signed_floor * weight);
      }
    }
    if (!noisy) continue;
    for (int channel = 0; channel < channels_; ++channel) {
      for (size_t k = 0; k < batches; ++k) {
        pooled[channel * variants_ + 1 + k] += changes[channel * batches + k];
      }
    }
  }
}

}  // namespace permea
