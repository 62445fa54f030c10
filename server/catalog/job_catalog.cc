#include "server/catalog/job_catalog.h"

#include <algorithm>
#include <utility>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "core/base/check.h"
#include "core/base/status_macros.h"
#include "server/catalog/checking.h"
#include "server/jobs/run.h"
#include "server/specs/specs.h"

namespace permea::server {

JobRecord JobCatalog::Entry::Present() const { return run != nullptr ? run->Snapshot() : record; }

absl::StatusOr<uint64_t> JobCatalog::NumberOf(const std::string& id) const {
  if (id.empty()) return absl::InvalidArgumentError("the request names no job; give a job's id");
  uint64_t number = 0;
  if (absl::SimpleAtoi(id, &number) && jobs_.contains(number)) return number;
  return absl::NotFoundError(
      absl::StrCat("there is no job ", Quoted(id), "; list the jobs of this store"));
}

absl::StatusOr<JobCatalog::Entry> JobCatalog::Find(const std::string& id) const {
  const MutexLock lock(mutex_);
  PERMEA_ASSIGN_OR_RETURN(const uint64_t number, NumberOf(id));
  return jobs_.at(number);
}

std::optional<JobRecord> JobCatalog::FindIf(
    const std::function<bool(const JobRecord&)>& matches) const {
  const MutexLock lock(mutex_);
  for (const auto& [number, entry] : jobs_) {
    if (matches(entry.record)) return entry.Present();
  }
  return std::nullopt;
}

std::optional<JobRecord> JobCatalog::JobWithStream(const std::string& random_stream) const {
  return FindIf([&](const JobRecord& record) { return record.random_stream() == random_stream; });
}

absl::StatusOr<v1::Job> JobCatalog::Get(const std::string& id) const {
  const MutexLock lock(mutex_);
  PERMEA_ASSIGN_OR_RETURN(const uint64_t number, NumberOf(id));
  return jobs_.at(number).Present().job();
}

std::vector<v1::Job> JobCatalog::List(uint64_t after, int count) const {
  const MutexLock lock(mutex_);
  std::vector<v1::Job> page;
  for (auto at = jobs_.upper_bound(after); at != jobs_.end() && std::ssize(page) < count; ++at) {
    page.push_back(at->second.Present().job());
  }
  return page;
}

bool JobCatalog::HasActiveJobs() const {
  return FindIf([](const JobRecord& record) { return IsActive(record.job()); }).has_value();
}

std::map<std::string, v1::ModelSpec> JobCatalog::Models() const {
  const MutexLock lock(mutex_);
  std::map<std::string, v1::ModelSpec> models;
  for (const auto& [number, entry] : jobs_) {
    models.try_emplace(entry.record.model_key(), entry.record.job().spec().model());
  }
  return models;
}

void JobCatalog::VisitJobsOf(const std::string& model_key,
                             const std::function<void(const JobRecord&)>& visit) const {
  const MutexLock lock(mutex_);
  for (const auto& [number, entry] : jobs_) {
    if (entry.record.model_key() != model_key) continue;
    entry.run != nullptr ? visit(entry.Present()) : visit(entry.record);
  }
}

absl::StatusOr<Tally> JobCatalog::ReadTally(uint64_t job, int length) const {
  MutexLock lock(mutex_);
  const std::shared_ptr<Run> run = jobs_.contains(job) ? jobs_.at(job).run : nullptr;
  lock.Unlock();
  std::optional<Tally> live = run != nullptr ? run->CopyTally(length) : std::nullopt;
  if (live.has_value()) return *std::move(live);
  absl::StatusOr<Tally> tally = store_.ReadTally(job, length);
  if (!absl::IsNotFound(tally.status())) return tally;
  lock.Lock();
  const bool expected = jobs_.contains(job) && jobs_.at(job).record.units() > 0;
  lock.Unlock();
  // A job that is being deleted leaves the store a moment before it leaves the catalog.
  return expected && store_.HasJob(job) ? LostPart(job) : tally.status();
}

absl::Status JobCatalog::Watch(const std::string& id,
                               const std::shared_ptr<JobWatcher>& watcher) const {
  const MutexLock lock(mutex_);
  PERMEA_ASSIGN_OR_RETURN(const uint64_t number, NumberOf(id));
  const v1::Job job = jobs_.at(number).Present().job();
  if (IsActive(job)) {
    std::erase_if(watchers_[number], [](const auto& other) { return other.expired(); });
    watchers_[number].push_back(watcher);
  }
  watcher->OnJob(job, !IsActive(job));
  return absl::OkStatus();
}

void JobCatalog::Update(Entry entry) {
  const MutexLock lock(mutex_);
  const uint64_t number = entry.record.number();
  Announce(jobs_[number] = std::move(entry));
}

void JobCatalog::ReportProgress(uint64_t number) {
  const MutexLock lock(mutex_);
  const Entry& entry = jobs_.at(number);
  // A driver can report before the scheduler has entered its run.
  if (entry.run != nullptr) Announce(entry);
}

void JobCatalog::Exchange(const std::vector<uint64_t>& removed,
                          const std::vector<JobRecord>& added) {
  const MutexLock lock(mutex_);
  for (uint64_t number : removed) {
    PERMEA_CHECK(!IsActive(jobs_.at(number).record.job()));
    jobs_.erase(number);
  }
  for (const JobRecord& record : added) {
    PERMEA_CHECK(!IsActive(record.job()));
    jobs_[record.number()] = {record};
  }
}

void JobCatalog::Announce(const Entry& entry) {
  const v1::Job job = entry.Present().job();
  if (observer_) observer_(job);
  std::vector<std::weak_ptr<JobWatcher>>& watchers = watchers_[entry.record.number()];
  std::erase_if(watchers, [](const auto& watcher) { return watcher.expired(); });
  for (const std::weak_ptr<JobWatcher>& watcher : watchers) {
    if (const auto alive = watcher.lock()) alive->OnJob(job, !IsActive(job));
  }
  if (!IsActive(job)) watchers_.erase(entry.record.number());
}

}  // namespace permea::server
