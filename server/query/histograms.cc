#include "server/query/histograms.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/base/status_macros.h"
#include "server/process/limits.h"
#include "server/query/pooling.h"
#include "server/specs/specs.h"

namespace permea::server {
namespace {

// With this staleness, at most a tenth of a thread goes to pooling one running model again and
// again.
constexpr double kStaleness = 10;

size_t BytesKeptBy(const Reweighter& reweighter) { return reweighter.bytes(); }

size_t BytesKeptBy(const Histogram& histogram) {
  return sizeof(double) * histogram.sums.size() +
         sizeof(Histogram::Bin) * (histogram.bins.capacity() + histogram.gaps.capacity());
}

absl::StatusOr<Histogram> Unfolded(const JobCatalog& jobs, const Selection& selection, int length,
                                   const StopFlag& stop) {
  PERMEA_ASSIGN_OR_RETURN(const Pool pool, PoolSources(jobs, selection.model, length,
                                                       selection.sources.at(length), stop));
  if (stop) return absl::CancelledError();
  return pool.Unfold(selection.rule);
}

}  // namespace

Histograms::Histograms(const JobCatalog& jobs, const Limits& limits)
    : jobs_(jobs),
      largest_load_bytes_(limits.largest_load_bytes),
      memory_(limits.shared_bytes, [this] { return cache_.DropOne(); }),
      cache_(limits.cache_bytes, kStaleness) {}

absl::StatusOr<Selection> Histograms::Select(const Model& model, v1::HeightRule rule,
                                             absl::Span<const int> lengths) const {
  PERMEA_ASSIGN_OR_RETURN(const HeightRule resolved, ParseHeightRule(model, rule));
  // What is wrong in itself is reported first, whatever the store holds.
  for (int length : lengths) {
    if (length >= 1) continue;
    return absl::InvalidArgumentError(
        absl::StrCat(length == -1 ? "only directed walks have an infinite length"
                                  : absl::StrCat("no walk has the length ", length),
                     "; give a number of steps from 1 up"));
  }
  PERMEA_ASSIGN_OR_RETURN(const ModelJobs model_jobs, ModelJobs::Of(jobs_, model));
  Selection selection{.model = model, .rule = resolved};
  for (int length : lengths) {
    if (selection.sources.contains(length)) continue;
    PERMEA_ASSIGN_OR_RETURN(selection.sources[length], model_jobs.SourcesAt(length));
  }
  return selection;
}

double Histograms::PeakBytesOfLoad(const Selection& selection, int length) const {
  constexpr double kIndexBytesPerBin = 256;  // to unfold and to sort
  int batches = 1;
  jobs_.VisitJobsOf(selection.model.Key(), [&](const JobRecord& job) {
    if (job.job().spec().length() >= length) batches = std::max(batches, job.batches());
  });
  const double sums = sizeof(double) * SumsPerBin(selection.model) * (batches + 2);
  const int copies = kCopiesInQuery + PoolsOfBranches(selection.sources.at(length).size());
  return BinLayout(selection.model, length).size() * (copies * sums + kIndexBytesPerBin);
}

template <typename Result>
absl::StatusOr<std::shared_ptr<const Result>> Histograms::LoadAs(const Selection& selection,
                                                                 int length, const StopFlag& stop,
                                                                 int64_t own_bytes) {
  const double bytes = PeakBytesOfLoad(selection, length);
  if (own_bytes + bytes > largest_load_bytes_) {
    const bool several = own_bytes > 0;
    return absl::ResourceExhaustedError(absl::StrFormat(
        "%s at length %d%s needs %.3g GiB of memory to be queried, and the server has %.3g GiB%s; "
        "ask for %s, or give the server more memory",
        selection.model.Title(), length, several ? ", with the shorter lengths," : "",
        (own_bytes + bytes) / 0x1p30, largest_load_bytes_ / 0x1p30, MemoryLimitRemark(),
        several ? "fewer or shorter lengths" : "a shorter length"));
  }
  PERMEA_ASSIGN_OR_RETURN(std::unique_ptr<MemoryShare::Lease> lease,
                          memory_.Reserve(bytes, stop, own_bytes));
  PERMEA_ASSIGN_OR_RETURN(Histogram histogram, Unfolded(jobs_, selection, length, stop));
  const auto held = std::make_shared<std::pair<std::unique_ptr<MemoryShare::Lease>, Result>>(
      std::move(lease), std::move(histogram));
  held->first->Settle(BytesKeptBy(held->second));
  return std::shared_ptr<const Result>(held, &held->second);
}

absl::StatusOr<std::shared_ptr<const Histogram>> Histograms::Load(const Selection& selection,
                                                                  int length,
                                                                  const StopFlag& stop) {
  return LoadAs<Histogram>(selection, length, stop, /*own_bytes=*/0);
}

absl::StatusOr<SharedReweighter> Histograms::Prepare(const Selection& selection, int length,
                                                     const StopFlag& stop, int64_t own_bytes) {
  return cache_.Find({selection.model.Key(), length, selection.rule}, selection.sources.at(length),
                     stop, [&] { return LoadAs<Reweighter>(selection, length, stop, own_bytes); });
}

absl::StatusOr<std::unique_ptr<MemoryShare::Lease>> Histograms::ReserveScan(
    const Reweighter& reweighter, const StopFlag& stop) {
  // This is an estimate: the sums have one axis fewer than the histogram, and an index of its bins.
  const int64_t bytes = reweighter.bytes() / 16;
  auto lease = memory_.Reserve(bytes, stop, /*own_bytes=*/reweighter.bytes());
  if (lease.ok()) (*lease)->Settle(bytes);
  return lease;
}

}  // namespace permea::server
