// What the soak's clients ask of the server. Each errand checks its answer.
#ifndef PERMEA_TESTS_BENCHMARKS_SOAK_ERRANDS_H_
#define PERMEA_TESTS_BENCHMARKS_SOAK_ERRANDS_H_

#include <functional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "client/client.h"

namespace permea::soak {

struct Errand {
  const char* name;
  double share;
  // `client_number` keeps the jobs of different clients apart.
  std::function<absl::Status(const Client& client, int client_number)> run;
};

// Runs a job to its end, for the errands to query.
absl::Status PrepareFinishedModel(const Client& client);
// A grid of side x side points of that model.
absl::Status QueryFinishedModel(const Client& client, int side);
// Starts a job on all threads, waits until it can be queried, and returns its id.
absl::StatusOr<std::string> StartRunningJob(const Client& client);

// They require both of these jobs.
std::vector<Errand> Errands();

}  // namespace permea::soak

#endif  // PERMEA_TESTS_BENCHMARKS_SOAK_ERRANDS_H_
