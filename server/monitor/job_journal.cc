#include "server/monitor/job_journal.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/strip.h"

namespace permea::server {
namespace {

LogEntry JobEntry(LogLevel level, const char* event, const v1::Job& job) {
  LogEntry entry = {level,
                    event,
                    {{"job", job.id()},
                     {"state", StateWord(job.state())},
                     {"model", job.spec().model().name()},
                     {"length", static_cast<uint64_t>(job.spec().length())},
                     {"tours", job.tours()},
                     {"cpu_seconds", job.cpu_seconds()}}};
  if (!job.failure().empty()) entry.fields.push_back({"message", job.failure()});
  return entry;
}

// A job that fails goes back to its checkpoint, which takes nothing from the total.
template <typename Number>
void AddGain(Number now, Number& before, Number& total) {
  total += std::max(now, before) - before;
  before = now;
}

}  // namespace

std::string StateWord(v1::Job::State state) {
  return absl::AsciiStrToLower(absl::StripPrefix(v1::Job::State_Name(state), "STATE_"));
}

void JobJournal::Note(const v1::Job& job) {
  const bool active = job.state() == v1::Job::STATE_QUEUED || job.state() == v1::Job::STATE_RUNNING;
  const MutexLock lock(mutex_);
  if (!active && !active_.contains(job.id())) return;
  const LastSeen unseen = {.work = {job.tours(), job.steps(), job.cpu_seconds()}};
  LastSeen& last = active_.try_emplace(job.id(), unseen).first->second;
  LogChange(last, job);
  last.state = job.state();
  last.phase = job.phase();
  AddGain(job.tours(), last.work.tours, work_done_.tours);
  AddGain(job.steps(), last.work.steps, work_done_.steps);
  AddGain(job.cpu_seconds(), last.work.cpu_seconds, work_done_.cpu_seconds);
  if (!active) active_.erase(job.id());
}

WorkDone JobJournal::work_done() const {
  const MutexLock lock(mutex_);
  return work_done_;
}

void JobJournal::LogChange(const LastSeen& before, const v1::Job& job) const {
  if (job.state() != before.state) {
    const char* event = job.state() == v1::Job::STATE_QUEUED    ? "job_queued"
                        : job.state() == v1::Job::STATE_RUNNING ? "job_started"
                                                                : "job_ended";
    const bool failed = job.state() == v1::Job::STATE_FAILED;
    log_(JobEntry(failed ? LogLevel::kError : LogLevel::kInfo, event, job));
  }
  const bool paused = job.phase() == v1::Job::PHASE_PAUSED;
  if (job.state() == v1::Job::STATE_RUNNING && paused != (before.phase == v1::Job::PHASE_PAUSED)) {
    log_(paused ? JobEntry(LogLevel::kWarning, "job_paused", job)
                : JobEntry(LogLevel::kInfo, "job_continued", job));
  }
}

}  // namespace permea::server
