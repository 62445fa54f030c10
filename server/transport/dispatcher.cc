#include "server/transport/dispatcher.h"

#include "absl/strings/str_cat.h"

namespace permea::server {
namespace {

// Large calls leave this much to small ones, so that a busy server can still list and cancel jobs.
constexpr size_t kReserveBytes = 16 << 20;
constexpr size_t kSmallCallBytes = 64 << 10;

}  // namespace

Dispatcher::Ticket::Ticket(Dispatcher& dispatcher, const char* method, size_t bytes)
    : dispatcher_(dispatcher),
      method_(method),
      bytes_(bytes),
      admission_(dispatcher.Admit(bytes)) {}

Dispatcher::Ticket::~Ticket() {
  if (admission_.ok()) dispatcher_.Release(bytes_);
}

void Dispatcher::Ticket::Run(WorkKind kind, std::function<void()> work) const {
  dispatcher_.pools_[static_cast<int>(kind)].queue.Submit(std::move(work));
}

void Dispatcher::Ticket::ReportEnd(const absl::Status& status) const {
  const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start_;
  dispatcher_.reporter_.ReportEnd(method_, status, time.count());
}

Dispatcher::Dispatcher(int computing_threads, size_t message_bytes, CallReporter reporter)
    : reporter_(std::move(reporter)),
      free_bytes_(message_bytes),
      pools_{WorkerPool(1), WorkerPool(4), WorkerPool(2), WorkerPool(computing_threads)} {}

Dispatcher::~Dispatcher() {
  const MutexLock lock(mutex_);
  while (calls_ > 0) call_ended_.wait(mutex_);
}

int Dispatcher::calls_in_flight() const {
  const MutexLock lock(mutex_);
  return calls_;
}

void Dispatcher::Close() {
  const MutexLock lock(mutex_);
  closed_ = true;
}

void Dispatcher::AwaitCalls(std::chrono::milliseconds timeout) {
  const auto deadline = std::chrono::steady_clock::now() + timeout;
  const MutexLock lock(mutex_);
  while (calls_ > 0 && call_ended_.wait_until(mutex_, deadline) != std::cv_status::timeout) {
  }
}

absl::Status Dispatcher::Admit(size_t bytes) {
  const MutexLock lock(mutex_);
  if (closed_) return absl::UnavailableError("the server is shutting down; try again");
  if (bytes + (bytes > kSmallCallBytes ? kReserveBytes : 0) > free_bytes_) {
    return absl::ResourceExhaustedError(
        absl::StrCat("the server has ", calls_,
                     " calls in flight and no memory for this one; try again shortly, or give it "
                     "more memory"));
  }
  free_bytes_ -= bytes;
  ++calls_;
  return absl::OkStatus();
}

void Dispatcher::Release(size_t bytes) {
  const MutexLock lock(mutex_);
  free_bytes_ += bytes;
  if (--calls_ == 0) call_ended_.notify_all();
}

}  // namespace permea::server
