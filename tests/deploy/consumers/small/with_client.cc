// Has the server at argv[1] count the self-avoiding walks of 10 steps, and prints their number.
#include <cmath>
#include <iostream>

#include "permea/client/client.h"

#if __has_include("client/client.h")
#error "Permea's headers could hide another project's"
#endif

namespace {

absl::StatusOr<double> LogCount(const std::string& address) {
  const absl::StatusOr<permea::Client> client = permea::Client::Connect(address);
  if (!client.ok()) return client.status();

  permea::v1::JobSpec spec;
  spec.mutable_model()->set_name("full");
  spec.set_length(10);
  spec.set_method(permea::v1::JobSpec::METHOD_ENUMERATION);
  absl::StatusOr<permea::v1::Job> job = client->CreateJob(spec);
  if (job.ok()) job = client->WatchJob(job->id());
  if (!job.ok()) return job.status();

  permea::v1::QueryRequest request;
  *request.mutable_model() = spec.model();
  request.add_lengths(spec.length());
  const auto answers = client->Query(request);
  if (!answers.ok()) return answers.status();
  return answers->front().columns(0).values(0);
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  const absl::StatusOr<double> log_count = LogCount(argv[1]);
  if (!log_count.ok()) {
    std::cerr << log_count.status() << "\n";
    return 1;
  }
  std::cout << std::lround(std::exp(*log_count)) << "\n";
}
