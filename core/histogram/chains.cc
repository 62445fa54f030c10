// The parts of a Pool that deal with the chains of the pivot method.
#include <algorithm>
#include <cmath>
#include <limits>

#include "core/histogram/pool.h"

namespace permea {

std::vector<double> Pool::EffortsOf(const Tally& tally) const {
  std::vector<double> efforts;
  for (const Tally::Batch& batch : tally.batches) {
    double& effort = efforts.emplace_back(model_.pivoted() ? 0 : batch.tours);
    for (int64_t bin = 0; model_.pivoted() && bin < layout_.size(); ++bin) {
      effort += std::ldexp(batch.sums[bin * channels_], tally.exponents[bin]);
    }
  }
  return efforts;
}

void Pool::AddRoundTrips(const Tally& tally, double tours) {
  for (int64_t bin = 0; bin < layout_.size(); ++bin) {
    double fewest = std::numeric_limits<double>::infinity();
    for (const Tally::Batch& batch : tally.batches) {
      if (batch.tours > 0) fewest = std::min(fewest, batch.sums[layout_.size() * channels_ + bin]);
    }
    round_trips_[bin].Add({tours * fewest, tally.exponents[bin]});
  }
}

// The fractions of one job add up to 1 already. Those of jobs with different weights nearly do.
void Pool::FinishFractions(Histogram& histogram) const {
  const int lanes = histogram.lanes;
  std::vector<double> totals(lanes);
  const double* counts = histogram.sums.data();
  for (const auto* bins : {&histogram.bins, &histogram.gaps}) {
    for (const Histogram::Bin& bin : *bins) {
      for (int lane = 0; lane < lanes; ++lane)
        totals[lane] += std::ldexp(counts[lane], bin.exponent);
      counts += channels_ * lanes;
    }
  }
  for (size_t i = 0; i < histogram.sums.size(); ++i) histogram.sums[i] /= totals[i % lanes];

  for (int64_t bin = 0; bin < layout_.size(); ++bin) {
    histogram.round_trips.push_back(
        std::ldexp(round_trips_[bin].mantissa / exposures_[bin].mantissa,
                   exposures_[bin].exponent - round_trips_[bin].exponent));
  }
  // The last bin of a long walk stands for any larger m, so no answer may rest on it.
  if (layout_.size() <= layout_.length()) histogram.round_trips.back() = 0;
}

}  // namespace permea
