#include "server/transport/reactors.h"

#include <mutex>
#include <optional>

namespace permea::server {

class WatchReactor::Mailbox final : public JobWatcher {
 public:
  explicit Mailbox(WatchReactor& reactor) : reactor_(reactor) {}

  void OnJob(const v1::Job& job, bool last) override {
    std::unique_lock lock(mutex_);
    if (state_ == State::kUnopened) state_ = State::kIdle;
    waiting_ = job;
    ended_ = last;
    Advance(lock);
  }

  void OnWriteDone(bool sent) {
    std::unique_lock lock(mutex_);
    state_ = State::kIdle;
    hung_up_ |= !sent;
    Advance(lock);
  }

  void OnCancel() {
    std::unique_lock lock(mutex_);
    hung_up_ = true;
    Advance(lock);
  }

 private:
  // Until the first job arrives, it is for Dispatch() to end the call.
  enum class State { kUnopened, kIdle, kWriting, kFinished };

  void Advance(std::unique_lock<std::mutex>& lock) {
    if (state_ != State::kIdle) return;
    if (!hung_up_ && waiting_.has_value()) {
      sending_ = *std::exchange(waiting_, std::nullopt);
      state_ = State::kWriting;
      lock.unlock();
      reactor_.StartWrite(&sending_);
    } else if (hung_up_ || ended_) {
      const absl::Status status = hung_up_ ? absl::CancelledError() : absl::OkStatus();
      state_ = State::kFinished;
      lock.unlock();
      reactor_.End(status);
    }
  }

  WatchReactor& reactor_;  // not to be used once finished
  std::mutex mutex_;
  State state_ = State::kUnopened;
  std::optional<v1::Job> waiting_;
  v1::Job sending_;
  bool ended_ = false;
  bool hung_up_ = false;
};

WatchReactor::WatchReactor(const IncomingCall& call, JobQueue& jobs, const std::string& id)
    : CallReactor(call, kPlainCallBytes), mailbox_(std::make_shared<Mailbox>(*this)) {
  Dispatch(WorkKind::kQuick, [&jobs, id, mailbox = mailbox_] { return jobs.Watch(id, mailbox); });
}

void WatchReactor::OnWriteDone(bool sent) { mailbox_->OnWriteDone(sent); }

void WatchReactor::OnCancel() { mailbox_->OnCancel(); }

}  // namespace permea::server
