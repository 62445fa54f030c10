#include "server/rpc/histograms.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "server/jobs/pooling.h"

namespace permea::server {

absl::StatusOr<HeightRule> ParseHeightRule(const Model& model, v1::HeightRule asked) {
  switch (asked) {
    case v1::HEIGHT_RULE_UNSPECIFIED:
      return model.ResolveHeightRule(std::nullopt);
    case v1::HEIGHT_RULE_CLAMPED:
      return model.ResolveHeightRule(HeightRule::kClamped);
    case v1::HEIGHT_RULE_ABSOLUTE:
      return model.ResolveHeightRule(HeightRule::kAbsolute);
    case v1::HEIGHT_RULE_SIGNED:
      return model.ResolveHeightRule(HeightRule::kSigned);
    case v1::HEIGHT_RULE_ABOVE:
      return model.ResolveHeightRule(HeightRule::kAbove);
    default:
      return absl::InvalidArgumentError(absl::StrCat("there is no height rule ", asked,
                                                     "; use clamped, absolute, signed or above"));
  }
}

absl::StatusOr<Selection> Histograms::Select(const Model& model, v1::HeightRule rule,
                                             absl::Span<const int> lengths) const {
  const absl::StatusOr<HeightRule> resolved = ParseHeightRule(model, rule);
  if (!resolved.ok()) return resolved.status();
  // What is wrong in itself is reported first, whatever the store holds.
  int longest = 1;
  for (int length : lengths) {
    longest = std::max(longest, length);
    if (length >= 1) continue;
    return absl::InvalidArgumentError(
        absl::StrCat(length == -1 ? "only directed walks have an infinite length"
                                  : absl::StrCat("no walk has the length ", length),
                     "; give a number of steps from 1 up"));
  }
  const absl::StatusOr<Holdings> holdings = Holdings::Of(jobs_, model, longest);
  if (!holdings.ok()) return holdings.status();
  Selection selection{.model = model, .rule = *resolved};
  for (int length : lengths) {
    if (selection.sources.contains(length)) continue;
    absl::StatusOr<std::vector<Source>> sources = holdings->SourcesAt(length);
    if (!sources.ok()) return sources.status();
    selection.sources[length] = *std::move(sources);
  }
  return selection;
}

absl::StatusOr<Histogram> Histograms::Load(const Selection& selection, int length,
                                           const StopFlag& stop) const {
  const absl::StatusOr<Pool> pool =
      PoolSources(jobs_, selection.model, length, selection.sources.at(length), stop);
  if (!pool.ok()) return pool.status();
  if (stop) return absl::CancelledError();
  return pool->Unfold(selection.rule);
}

absl::StatusOr<Reweighter> Histograms::Prepare(const Selection& selection, int length,
                                               const StopFlag& stop) {
  const std::tuple key(selection.model.Key(), length, selection.rule);
  const std::vector<Source>& sources = selection.sources.at(length);
  {
    const std::lock_guard lock(mutex_);
    for (auto at = cache_.begin(); at != cache_.end(); ++at) {
      if (at->key != key) continue;
      if (at->sources != sources) {
        cache_.erase(at);
        break;
      }
      cache_.splice(cache_.begin(), cache_, at);
      return at->reweighter;
    }
  }
  absl::StatusOr<Histogram> histogram = Load(selection, length, stop);
  if (!histogram.ok()) return histogram.status();
  const Reweighter reweighter(*std::move(histogram));
  Remember({key, sources, reweighter});
  return reweighter;
}

void Histograms::Remember(Prepared prepared) {
  const std::lock_guard lock(mutex_);
  cache_.remove_if([&](const Prepared& other) { return other.key == prepared.key; });
  if (prepared.reweighter.bytes() > cache_bytes_) return;
  cache_.push_front(std::move(prepared));
  double bytes = 0;
  cache_.remove_if([&](const Prepared& kept) {
    bytes += kept.reweighter.bytes();
    return bytes > cache_bytes_;
  });
}

}  // namespace permea::server
