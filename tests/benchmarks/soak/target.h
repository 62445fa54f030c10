// A permea-server of the soak's own, with a token, on loopback and in a scratch folder.
#ifndef PERMEA_TESTS_BENCHMARKS_SOAK_TARGET_H_
#define PERMEA_TESTS_BENCHMARKS_SOAK_TARGET_H_

#include <sys/types.h>

#include <string>

#include "absl/status/statusor.h"
#include "client/client.h"

namespace permea::soak {

struct Footprint {
  double resident_mib = 0;
  int threads = 0;
  int descriptors = 0;
};

class Target {
 public:
  Target() = default;
  Target(const Target&) = delete;
  Target& operator=(const Target&) = delete;
  // Stops the server and removes its folder.
  ~Target();

  absl::Status Start();
  // On a connection of its own.
  absl::StatusOr<Client> Connect() const;
  Footprint Measure() const;

 private:
  const std::string token_ = NewRequestId();
  std::string folder_;
  std::string address_;
  pid_t process_ = 0;
};

}  // namespace permea::soak

#endif  // PERMEA_TESTS_BENCHMARKS_SOAK_TARGET_H_
