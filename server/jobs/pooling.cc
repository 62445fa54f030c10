#include "server/jobs/pooling.h"

#include <algorithm>

#include "absl/strings/str_cat.h"

namespace permea::server {
namespace {

// A cached pool takes the disk space of one job, and about as long to read as two.
constexpr size_t kFewestJobsToCache = 8;

// Says whether the tallies were still those that the sources describe.
absl::StatusOr<bool> AddSources(const JobQueue& queue, int length, absl::Span<const Source> sources,
                                const StopFlag& stop, Pool& pool) {
  bool unchanged = true;
  for (const Source& source : sources) {
    if (stop) return absl::CancelledError();
    const absl::StatusOr<Tally> tally = queue.ReadTally(source.job, length);
    if (absl::IsNotFound(tally.status())) {
      return absl::AbortedError(
          absl::StrCat("job ", source.job, " was deleted or replaced during this call; ask again"));
    }
    if (!tally.ok()) return tally.status();
    if (absl::Status status = pool.Add(*tally); !status.ok()) return status;
    uint64_t tours = 0;
    for (const Tally::Batch& batch : tally->batches) tours += batch.tours;
    unchanged &= tours == source.tours;
  }
  return unchanged;
}

absl::StatusOr<Pool> PoolStopped(const JobQueue& queue, const Model& model, int length,
                                 absl::Span<const Source> sources, const StopFlag& stop) {
  const bool many = sources.size() >= kFewestJobsToCache;
  std::string contents;
  for (const Source& source : sources) {
    absl::StrAppend(&contents, source.job, " ", source.units, " ", source.tours, "\n");
  }
  if (many) {
    if (std::optional<Pool> pool = queue.pools().Find(model, length, contents)) {
      return *std::move(pool);
    }
  }
  Pool pool(model, length);
  const absl::StatusOr<bool> unchanged = AddSources(queue, length, sources, stop, pool);
  if (!unchanged.ok()) return unchanged.status();
  if (many && *unchanged) queue.pools().Keep(model, length, contents, pool);
  return pool;
}

}  // namespace

absl::StatusOr<Pool> PoolSources(const JobQueue& queue, const Model& model, int length,
                                 absl::Span<const Source> sources, const StopFlag& stop) {
  const size_t stopped = std::ranges::count(sources, false, &Source::active);
  absl::StatusOr<Pool> pool = PoolStopped(queue, model, length, sources.first(stopped), stop);
  if (!pool.ok()) return pool;
  const absl::Status status =
      AddSources(queue, length, sources.subspan(stopped), stop, *pool).status();
  if (!status.ok()) return status;
  return pool;
}

}  // namespace permea::server
