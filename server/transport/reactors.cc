#include "server/transport/reactors.h"

#include <optional>

#include "core/base/mutex.h"
#include "server/specs/job_state.h"

namespace permea::server {

std::string ShortMessage(const absl::Status& status) {
  constexpr size_t kKeptAtEachEnd = 1500;
  if (status.message().size() <= 2 * kKeptAtEachEnd) return std::string(status.message());
  const std::string text = AsciiMessage(status);
  return text.substr(0, kKeptAtEachEnd) + "..." + text.substr(text.size() - kKeptAtEachEnd);
}

class WatchReactor::Mailbox final : public JobWatcher {
 public:
  explicit Mailbox(WatchReactor& reactor) : reactor_(reactor) {}

  void OnJob(const v1::Job& job, bool last) override {
    mutex_.lock();
    if (state_ == State::kUnopened) state_ = State::kIdle;
    waiting_ = job;
    ended_ = last;
    AdvanceAndUnlock();
  }

  void OnWriteDone(bool sent) {
    mutex_.lock();
    state_ = State::kIdle;
    hung_up_ |= !sent;
    AdvanceAndUnlock();
  }

  void OnCancel() {
    mutex_.lock();
    hung_up_ = true;
    AdvanceAndUnlock();
  }

 private:
  // Until the first job arrives, it is for Dispatch() to end the call.
  enum class State { kUnopened, kIdle, kWriting, kFinished };

  // gRPC may call back at once, so the lock goes before the reactor is used.
  void AdvanceAndUnlock() ABSL_UNLOCK_FUNCTION(mutex_) {
    const bool idle = state_ == State::kIdle;
    if (idle && !hung_up_ && waiting_.has_value()) {
      sending_ = *std::exchange(waiting_, std::nullopt);
      state_ = State::kWriting;
      mutex_.unlock();
      reactor_.StartWrite(&sending_);
    } else if (idle && (hung_up_ || ended_)) {
      const absl::Status status = hung_up_ ? absl::CancelledError() : absl::OkStatus();
      state_ = State::kFinished;
      mutex_.unlock();
      reactor_.End(status);
    } else {
      mutex_.unlock();
    }
  }

  WatchReactor& reactor_;  // not to be used once finished
  Mutex mutex_;
  State state_ ABSL_GUARDED_BY(mutex_) = State::kUnopened;
  std::optional<v1::Job> waiting_ ABSL_GUARDED_BY(mutex_);
  v1::Job sending_;
  bool ended_ ABSL_GUARDED_BY(mutex_) = false;
  bool hung_up_ ABSL_GUARDED_BY(mutex_) = false;
};

WatchReactor::WatchReactor(const IncomingCall& call, const JobCatalog& jobs, const std::string& id)
    : CallReactor(call, kPlainCallBytes), mailbox_(std::make_shared<Mailbox>(*this)) {
  Dispatch(WorkKind::kQuick, [&jobs, id, mailbox = mailbox_] { return jobs.Watch(id, mailbox); });
}

void WatchReactor::OnWriteDone(bool sent) { mailbox_->OnWriteDone(sent); }

void WatchReactor::OnCancel() { mailbox_->OnCancel(); }

}  // namespace permea::server
