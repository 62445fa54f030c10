#include "tests/benchmarks/soak/errands.h"

#include <cmath>

#include "core/base/status_macros.h"

namespace permea::soak {
namespace {

constexpr int kFinishedLength = 128;
constexpr int kRunningLength = 64;

v1::ModelSpec Named(const char* name) {
  v1::ModelSpec model;
  model.set_name(name);
  return model;
}

v1::JobSpec SamplingOf(const v1::ModelSpec& model, int length) {
  v1::JobSpec spec;
  *spec.mutable_model() = model;
  spec.set_length(length);
  return spec;
}

absl::Status RunToSuccess(const Client& client, const v1::JobSpec& spec) {
  PERMEA_ASSIGN_OR_RETURN(v1::Job job, client.CreateJob(spec));
  PERMEA_ASSIGN_OR_RETURN(job, client.WatchJob(job.id()));
  if (job.state() == v1::Job::STATE_SUCCEEDED) return absl::OkStatus();
  return absl::InternalError("a job did not succeed: " + job.failure());
}

// With a side of 1, the point at which every free weight is 1.
absl::Status QueryGrid(const Client& client, const v1::ModelSpec& model, int length, int side) {
  v1::QueryRequest request;
  *request.mutable_model() = model;
  request.add_lengths(length);
  for (const char* name : {"w", "y"}) {
    if (side == 1) break;
    v1::WeightValues& weight = *request.add_weights();
    weight.set_name(name);
    for (int i = 0; i < side; ++i) weight.add_values(0.5 + 3.5 * i / side);
  }
  int points = 0;
  PERMEA_RETURN_IF_ERROR(client.Query(request, [&](const v1::QueryResponse& response) {
    // Every model here has more walks than one.
    for (double log_z : response.columns(0).values()) points += std::isfinite(log_z) && log_z > 0;
    return absl::OkStatus();
  }));
  return points == side * side ? absl::OkStatus() : absl::InternalError("an answer lacks points");
}

// It deletes what it made, since the store would otherwise have a good reason to grow.
absl::Status SubmitAndRemove(const Client& client, int client_number) {
  v1::JobSpec spec = SamplingOf(Named("localisation"), 10);
  (*spec.mutable_model()->mutable_fixed())["w"] = 1 + client_number / 100.0;
  spec.mutable_budget()->set_tours(1000);
  PERMEA_RETURN_IF_ERROR(RunToSuccess(client, spec));
  PERMEA_RETURN_IF_ERROR(QueryGrid(client, spec.model(), spec.length(), 1));
  return client.DeleteModel(spec.model()).status();
}

}  // namespace

absl::Status PrepareFinishedModel(const Client& client) {
  v1::JobSpec spec = SamplingOf(Named("pulled-localised"), kFinishedLength);
  spec.mutable_budget()->set_tours(20000);
  return RunToSuccess(client, spec);
}

absl::Status QueryFinishedModel(const Client& client, int side) {
  return QueryGrid(client, Named("pulled-localised"), kFinishedLength, side);
}

absl::StatusOr<std::string> StartRunningJob(const Client& client) {
  v1::JobSpec spec = SamplingOf(Named("pulled-bisolvent"), kRunningLength);
  spec.mutable_budget()->set_seconds(1e6);
  PERMEA_ASSIGN_OR_RETURN(const v1::Job job, client.CreateJob(spec));
  const absl::StatusOr<v1::Job> watched = client.WatchJob(job.id(), [](const v1::Job& now) {
    return now.tours() > 0 ? absl::AbortedError("seen enough") : absl::OkStatus();
  });
  if (absl::IsAborted(watched.status())) return job.id();
  return watched.ok() ? absl::InternalError("the job has stopped") : watched.status();
}

std::vector<Errand> Errands() {
  return {
      {"query one point", 0.6, [](const Client& c, int) { return QueryFinishedModel(c, 1); }},
      {"query a 20 x 20 grid", 0.1, [](const Client& c, int) { return QueryFinishedModel(c, 20); }},
      {"query the running job", 0.14,
       [](const Client& c, int) {
         return QueryGrid(c, Named("pulled-bisolvent"), kRunningLength, 1);
       }},
      {"list the jobs", 0.14, [](const Client& c, int) { return c.ListJobs().status(); }},
      {"run, query and delete a job", 0.02, SubmitAndRemove}};
}

}  // namespace permea::soak
