#include "server/rpc/check_calls.h"

#include <utility>

#include "core/base/status_macros.h"
#include "server/catalog/checking.h"
#include "server/specs/job_state.h"

namespace permea::server {
namespace {

class CheckChunks final : public Chunks<v1::CheckStoreResponse> {
 public:
  explicit CheckChunks(const JobCatalog& jobs) : jobs_(jobs), index_(jobs.store().VerifyIndex()) {
    absl::StatusOr<std::unique_ptr<Snapshot>> snapshot = jobs.store().TakeSnapshot();
    index_.Update(snapshot.status());
    if (snapshot.ok()) snapshot_ = *std::move(snapshot);
  }

  bool done() const override {
    return index_.ok() && (snapshot_ == nullptr || next_ == snapshot_->jobs().size());
  }

  absl::StatusOr<v1::CheckStoreResponse> Next(const StopFlag& stop) override {
    if (!index_.ok()) {
      v1::CheckStoreResponse response;
      response.set_damage(AsciiMessage(std::exchange(index_, absl::OkStatus())));
      return response;
    }
    PERMEA_ASSIGN_OR_RETURN(v1::CheckStoreResponse response,
                            CheckJob(*snapshot_, snapshot_->jobs()[next_++], stop));
    // The store does not know whether a job is running or was interrupted.
    const absl::StatusOr<v1::Job> present = jobs_.Get(response.job().id());
    if (present.ok()) *response.mutable_job() = *present;
    return response;
  }

 private:
  const JobCatalog& jobs_;
  absl::Status index_;  // until it has been sent
  std::unique_ptr<Snapshot> snapshot_;
  size_t next_ = 0;
};

}  // namespace

ChunksOr<v1::CheckStoreResponse> HandleCheckStore(const JobCatalog& jobs) {
  return std::make_unique<CheckChunks>(jobs);
}

}  // namespace permea::server
