#include "server/query/pooling.h"

#include <algorithm>
#include <array>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"

namespace permea::server {
namespace {

// A cached pool takes the disk space of one job, and about as long to read as two.
constexpr size_t kFewestJobsToCache = 8;
constexpr size_t kMostJobsInALeaf = 16;
constexpr int kBitsPerLevel = 2;
constexpr int kBranches = 1 << kBitsPerLevel;
constexpr int kMostLevels = 64 / kBitsPerLevel;

class Pooler {
 public:
  Pooler(const JobCatalog& jobs, const Model& model, int length, const StopFlag& stop)
      : jobs_(jobs), model_(model), length_(length), stop_(stop) {}

  absl::Status AddEach(absl::Span<const Source> sources, Pool& pool) {
    for (const Source& source : sources) {
      if (stop_) return absl::CancelledError();
      const absl::StatusOr<Tally> tally = jobs_.ReadTally(source.job, length_);
      if (absl::IsNotFound(tally.status())) {
        return absl::AbortedError(absl::StrCat(
            "job ", source.job, " was deleted or replaced during this call; ask again"));
      }
      PERMEA_RETURN_IF_ERROR(tally.status());
      PERMEA_RETURN_IF_ERROR(pool.Add(*tally));
      uint64_t tours = 0;
      for (const Tally::Batch& batch : tally->batches) tours += batch.tours;
      up_to_date_ &= tours == source.tours;
    }
    return absl::OkStatus();
  }

  // Pools the jobs whose hashes agree in the bits of the first `level` levels, which `group` spells
  // out.
  absl::StatusOr<Pool> PoolGroup(absl::Span<const Source> sources, int level = 0,
                                 const std::string& group = "") {
    const bool many = sources.size() >= kFewestJobsToCache;
    PoolCache::Key key = {model_, length_, group};
    for (const Source& source : sources) {
      absl::StrAppend(&key.contents, source.job, " ", source.units, " ", source.tours, "\n");
    }
    if (many) {
      if (std::optional<Pool> pool = jobs_.pools().Find(key)) return *std::move(pool);
    }
    Pool pool(model_, length_);
    const bool leaf = sources.size() <= kMostJobsInALeaf || level == kMostLevels;
    PERMEA_RETURN_IF_ERROR(leaf ? AddEach(sources, pool)
                                : AddBranches(sources, level, group, pool));
    if (many && up_to_date_) jobs_.pools().Keep(key, pool);
    return pool;
  }

 private:
  absl::Status AddBranches(absl::Span<const Source> sources, int level, const std::string& group,
                           Pool& pool) {
    std::array<std::vector<Source>, kBranches> branches;
    for (const Source& source : sources) {
      branches[(source.stream_hash >> level * kBitsPerLevel) % kBranches].push_back(source);
    }
    for (int i = 0; i < kBranches; ++i) {
      PERMEA_ASSIGN_OR_RETURN(const Pool part,
                              PoolGroup(branches[i], level + 1, absl::StrCat(group, "-", i)));
      pool.AddPool(part);
    }
    return absl::OkStatus();
  }

  const JobCatalog& jobs_;
  const Model& model_;
  const int length_;
  const StopFlag& stop_;
  // Whether the tallies so far were still those that their sources describe.
  bool up_to_date_ = true;
};

}  // namespace

absl::StatusOr<Pool> PoolSources(const JobCatalog& jobs, const Model& model, int length,
                                 absl::Span<const Source> sources, const StopFlag& stop) {
  const size_t stopped = std::ranges::count(sources, false, &Source::active);
  Pooler pooler(jobs, model, length, stop);
  PERMEA_ASSIGN_OR_RETURN(Pool pool, pooler.PoolGroup(sources.first(stopped)));
  PERMEA_RETURN_IF_ERROR(pooler.AddEach(sources.subspan(stopped), pool));
  return pool;
}

int PoolsOfBranches(size_t jobs) {
  int levels = 0;
  for (; jobs > kMostJobsInALeaf; jobs /= kBranches) ++levels;
  return levels;
}

}  // namespace permea::server
