// The methods of JobQueue that only read.
#include <algorithm>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "server/index/checking.h"
#include "server/manager/job_manager.h"
#include "server/jobs/run.h"
#include "server/specs/specs.h"

namespace permea::server {

JobRecord JobQueue::Entry::Present() const { return run != nullptr ? run->Snapshot() : record; }

absl::StatusOr<v1::Job> JobQueue::Get(const std::string& id) const {
  const std::lock_guard lock(mutex_);
  const absl::StatusOr<uint64_t> number = Find(id);
  if (!number.ok()) return number.status();
  return jobs_.at(*number).Present().job();
}

std::vector<v1::Job> JobQueue::List(uint64_t after, int count) const {
  const std::lock_guard lock(mutex_);
  std::vector<v1::Job> page;
  for (auto at = jobs_.upper_bound(after); at != jobs_.end() && std::ssize(page) < count; ++at) {
    page.push_back(at->second.Present().job());
  }
  return page;
}

bool JobQueue::HasActiveJobs() const {
  const std::lock_guard lock(mutex_);
  return std::any_of(jobs_.begin(), jobs_.end(),
                     [](const auto& job) { return IsActive(job.second.record.job()); });
}

std::map<std::string, v1::ModelSpec> JobQueue::Models() const {
  const std::lock_guard lock(mutex_);
  std::map<std::string, v1::ModelSpec> models;
  for (const auto& [number, entry] : jobs_) {
    models.try_emplace(entry.record.model_key(), entry.record.job().spec().model());
  }
  return models;
}

void JobQueue::VisitJobsOf(const std::string& model_key,
                           const std::function<void(const JobRecord&)>& visit) const {
  const std::lock_guard lock(mutex_);
  for (const auto& [number, entry] : jobs_) {
    if (entry.record.model_key() != model_key) continue;
    entry.run != nullptr ? visit(entry.Present()) : visit(entry.record);
  }
}

std::optional<JobRecord> JobQueue::JobWithStream(const std::string& random_stream) const {
  const std::lock_guard lock(mutex_);
  const std::optional<uint64_t> number = FindStream(random_stream);
  if (!number.has_value()) return std::nullopt;
  return jobs_.at(*number).Present();
}

absl::StatusOr<Tally> JobQueue::ReadTally(uint64_t job, int length) const {
  std::unique_lock lock(mutex_);
  const std::shared_ptr<Run> run = jobs_.contains(job) ? jobs_.at(job).run : nullptr;
  lock.unlock();
  if (run != nullptr) {
    if (std::optional<Tally> live = run->CopyTally(length)) return *std::move(live);
  }
  absl::StatusOr<Tally> tally = store_.ReadTally(job, length);
  if (!absl::IsNotFound(tally.status())) return tally;
  lock.lock();
  return jobs_.contains(job) && jobs_.at(job).record.units() > 0 ? LostPart(job) : tally.status();
}

absl::StatusOr<uint64_t> JobQueue::Find(const std::string& id) const {
  if (id.empty()) return absl::InvalidArgumentError("the request names no job; give a job's id");
  uint64_t number = 0;
  if (absl::SimpleAtoi(id, &number) && jobs_.contains(number)) return number;
  return absl::NotFoundError(
      absl::StrCat("there is no job ", Quoted(id), "; `permea jobs` lists those of this store"));
}

std::optional<uint64_t> JobQueue::FindStream(const std::string& random_stream) const {
  for (const auto& [number, entry] : jobs_) {
    if (entry.record.random_stream() == random_stream) return number;
  }
  return std::nullopt;
}

}  // namespace permea::server
