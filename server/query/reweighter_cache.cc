#include "server/query/reweighter_cache.h"

#include <algorithm>

#include "core/base/status_macros.h"
#include "server/workers/exceptions.h"
#include "server/workers/machine.h"

namespace permea::server {

bool ReweighterCache::Entry::Serves(const std::vector<Source>& wanted) const {
  const bool recent = preparing || std::chrono::steady_clock::now() - prepared_at < shelf_life;
  return std::ranges::equal(sources, wanted, [&](const Source& old, const Source& now) {
    return old == now || (recent && old.job == now.job && old.active && now.active);
  });
}

absl::StatusOr<SharedReweighter> ReweighterCache::Find(
    const Key& key, const std::vector<Source>& sources, const StopFlag& stop,
    const std::function<absl::StatusOr<SharedReweighter>()>& prepare) {
  const auto wanted = [&](const Entry& e) { return e.key == key && e.Serves(sources); };
  MutexLock lock(mutex_);
  auto entry = std::ranges::find_if(entries_, wanted);
  for (; entry != entries_.end() && entry->preparing;
       entry = std::ranges::find_if(entries_, wanted)) {
    if (stop) return absl::CancelledError();
    prepared_.wait_for(mutex_, std::chrono::milliseconds(20));
  }
  if (entry != entries_.end()) {
    entries_.splice(entries_.begin(), entries_, entry);
    if (SharedReweighter found = entry->alive.lock()) return found;
  }
  // The other entries with this key have sources that have moved on.
  entries_.remove_if([&](const Entry& other) { return other.key == key && !other.preparing; });
  entry = entries_.insert(entries_.begin(), {key, sources});
  lock.Unlock();

  const double cpu_before = ThreadCpuSeconds();
  // Even an exception must release those who wait for the entry.
  SharedReweighter reweighter;
  const absl::Status status = CatchExceptions([&] {
    const absl::StatusOr<SharedReweighter> result = prepare();
    if (result.ok()) reweighter = *result;
    return result.status();
  });

  lock.Lock();
  entry->preparing = false;
  entry->prepared_at = std::chrono::steady_clock::now();
  entry->shelf_life = std::chrono::duration<double>(staleness_ * (ThreadCpuSeconds() - cpu_before));
  entry->alive = entry->kept = reweighter;
  Trim();
  prepared_.notify_all();
  PERMEA_RETURN_IF_ERROR(status);
  return reweighter;
}

bool ReweighterCache::DropOne() {
  const MutexLock lock(mutex_);
  const auto unused = std::find_if(entries_.rbegin(), entries_.rend(),
                                   [](const Entry& entry) { return entry.kept.use_count() == 1; });
  if (unused == entries_.rend()) return false;
  entries_.erase(std::next(unused).base());
  return true;
}

void ReweighterCache::Trim() {
  double room = bytes_;
  for (Entry& entry : entries_) {
    if (entry.kept == nullptr) continue;
    if (entry.kept->bytes() > room) {
      entry.kept = nullptr;
    } else {
      room -= entry.kept->bytes();
    }
  }
  entries_.remove_if([](const Entry& entry) { return !entry.preparing && entry.alive.expired(); });
}

}  // namespace permea::server
