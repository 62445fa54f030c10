// A real server on a directory that a fault has been through, and what a client can learn from it.
#ifndef PERMEA_TESTS_FAULTS_HOST_H_
#define PERMEA_TESTS_FAULTS_HOST_H_

#include <memory>
#include <string>

#include "tests/server/served.h"

namespace permea::server {

// `usual` in CI, and `thorough` where PERMEA_LONG_TESTS is set.
int Effort(int usual, int thorough);

// The flag for a budget that ends a job which has made this many tours without one, but leaves
// those as they were: only the last round of units is cut to fit a budget. For lengths from 12.
std::string ToursWellBeyond(double tours);

// The text of a spec for a job that is over at once.
std::string SmallJob(const std::string& model, int tours, int seed = 1);

class Host : public Caller {
 public:
  static absl::StatusOr<std::unique_ptr<Host>> Open(const std::string& directory,
                                                    ServerOptions options = {});
  ~Host() { Disconnect(); }

  std::string Backup() const;
  absl::Status Import(const std::string& file, bool restore = false) const;
  absl::Status Delete(const std::string& id) const;

  // Each job with its state and tours, and a hash of its model's histogram at its length. One that
  // is active or interrupted is only listed, and must have its model to itself. Also any damage.
  std::string Contents() const;

 private:
  std::unique_ptr<Server> server_;
  LocalAddress address_;
};

// The backup of a store in which these jobs have run.
std::string BackupOf(const std::vector<std::string>& specs);

}  // namespace permea::server

#endif  // PERMEA_TESTS_FAULTS_HOST_H_
