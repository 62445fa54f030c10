// Keeps a second machine out of a data directory whose file system has locks that hold on one
// machine only, as BeeGFS does by default and Lustre with `localflock`.
//
// The holder keeps an empty file, "holder@HOST@BOOT@TOKEN", and touches it every second. A newcomer
// watches the files that it finds. One that changes has a living holder, and one that stays as it
// is for 20 seconds is removed. So no two clocks need agree. The newcomer then makes its own file,
// and has the lease if that is still the only one.
//
// A holder that was merely suspended finds its file gone. It ends its process at once, because even
// closing the database would remove the tables of its successor.
#ifndef PERMEA_SERVER_STORE_LEASE_H_
#define PERMEA_SERVER_STORE_LEASE_H_

#include <functional>
#include <memory>
#include <string>
#include <thread>

#include "absl/status/statusor.h"
#include "absl/synchronization/notification.h"

namespace permea::server {

// Takes a message for the user, who would otherwise wait without knowing why. May be null.
using WaitNotice = std::function<void(const std::string&)>;

class Lease {
 public:
  // `alone_here` says that a lock has shown that no other process of this machine is a holder.
  // Fails with kFailedPrecondition if a holder is alive.
  static absl::StatusOr<std::unique_ptr<Lease>> Take(const std::string& folder, bool alone_here,
                                                     const WaitNotice& notice);
  // Call it for a directory whose lock is held. It fails as Take() does if a holder is alive on
  // another machine, whose socket is of no use here.
  static absl::Status CheckHolderIsHere(const std::string& folder);

  ~Lease();

  // Returns only if the lease is still ours. Any thread may call.
  void Renew() const;

 private:
  explicit Lease(std::string path);

  const std::string path_;
  absl::Notification released_;
  std::thread renewer_;
};

}  // namespace permea::server

#endif  // PERMEA_SERVER_STORE_LEASE_H_
