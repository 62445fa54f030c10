// Pools of many jobs, kept in files so that a query need not read every job again.
//
// They are derived data. One that is missing, damaged or out of date is simply not found, and one
// that cannot be written is left out. Any thread may call.
#ifndef PERMEA_SERVER_ARCHIVE_POOL_CACHE_H_
#define PERMEA_SERVER_ARCHIVE_POOL_CACHE_H_

#include <atomic>
#include <optional>
#include <string>

#include "core/histogram/pool.h"
#include "server/store/data_directory.h"

namespace permea::server {

class PoolCache {
 public:
  explicit PoolCache(const DataDirectory& directory) : directory_(directory) {}

  // There is one pool for each model, length and group of jobs.
  struct Key {
    const Model& model;
    int length;
    std::string group;     // ends the file's name; empty for all jobs
    std::string contents;  // names the tallies in the pool
  };

  std::optional<Pool> Find(const Key& key) const;
  void Keep(const Key& key, const Pool& pool);
  void Forget(const std::string& model_key);

 private:
  std::string FolderOf(const std::string& model_key) const;
  std::string PathOf(const Key& key) const;

  const DataDirectory& directory_;
  std::atomic<uint64_t> drafts_ = 0;
};

}  // namespace permea::server

#endif  // PERMEA_SERVER_ARCHIVE_POOL_CACHE_H_
