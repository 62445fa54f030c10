#include "server/jobs/ordered_tasks.h"

#include <memory>

#include "server/workers/machine.h"

namespace permea::server {

OrderedTasks::OrderedTasks(Run& run)
    : run_(run), queue_(run.setting().pool, run.setting().threads) {}

OrderedTasks::~OrderedTasks() { abandoned_ = true; }

void OrderedTasks::Submit(std::function<void(const StopFlag&)> task) {
  auto timed = std::make_shared<std::packaged_task<void()>>([this, task = std::move(task)] {
    const double before = ThreadCpuSeconds();
    task(abandoned_);
    run_.AddCpuSeconds(ThreadCpuSeconds() - before);
  });
  pending_.push_back(timed->get_future());
  queue_.Submit([timed] { (*timed)(); });
}

bool OrderedTasks::AwaitOldest() {
  do {
    if (run_.stop() || run_.out_of_time()) return false;
    run_.ReportIfDue();
  } while (pending_.front().wait_for(std::chrono::milliseconds(10)) != std::future_status::ready);
  pending_.front().get();
  pending_.pop_front();
  return true;
}

}  // namespace permea::server
