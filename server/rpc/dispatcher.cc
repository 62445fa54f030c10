#include "server/rpc/dispatcher.h"

namespace permea::server {

Dispatcher::Ticket::Ticket(Dispatcher& dispatcher) : dispatcher_(dispatcher) {
  const std::lock_guard lock(dispatcher_.mutex_);
  admitted_ = !dispatcher_.closed_;
  if (admitted_) ++dispatcher_.calls_;
}

Dispatcher::Ticket::~Ticket() {
  if (!admitted_) return;
  const std::lock_guard lock(dispatcher_.mutex_);
  if (--dispatcher_.calls_ == 0) dispatcher_.call_ended_.notify_all();
}

void Dispatcher::Ticket::Run(WorkKind kind, std::function<void()> work) const {
  Crew& crew = kind == WorkKind::kQuick     ? dispatcher_.quick_
               : kind == WorkKind::kStoring ? dispatcher_.storing_
                                            : dispatcher_.computing_;
  crew.lane.Submit(std::move(work));
}

Dispatcher::Dispatcher(int computing_threads)
    : quick_(1), storing_(4), computing_(computing_threads) {}

Dispatcher::~Dispatcher() {
  std::unique_lock lock(mutex_);
  call_ended_.wait(lock, [this] { return calls_ == 0; });
}

void Dispatcher::Close() {
  const std::lock_guard lock(mutex_);
  closed_ = true;
}

void Dispatcher::AwaitCalls(std::chrono::milliseconds timeout) {
  std::unique_lock lock(mutex_);
  call_ended_.wait_for(lock, timeout, [this] { return calls_ == 0; });
}

}  // namespace permea::server
