#include "tests/statistics/faults.h"

#include <cmath>

#include "core/model/bin_layout.h"

namespace permea {

Tally Biased(const Model& model, Tally tally) {
  const int channels = ChannelCount(model);
  BinLayout(model, tally.length).ForEach([&](int64_t index, const Counts& bin) {
    const double kept =
        model.pivoted() ? std::pow(0.98, bin.interface) : std::pow(0.997, tally.length + bin.below);
    for (Tally::Batch& batch : tally.batches) {
      double* sums = &batch.sums[index * channels];
      for (int channel = 0; channel < channels; ++channel) sums[channel] *= kept;
    }
  });
  return tally;
}

Tally Repetitive(Tally tally) {
  for (size_t k = 0; k < tally.batches.size(); ++k) tally.batches[k] = tally.batches[k - k % 4];
  return tally;
}

}  // namespace permea
