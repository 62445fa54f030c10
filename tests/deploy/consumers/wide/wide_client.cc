// Makes every call of the client, on the empty server at argv[1].
#include <chrono>
#include <string>
#include <utility>
#include <vector>

#include "permea/client/client.h"
#include "show.h"

namespace permea {
namespace {

v1::ModelSpec Wall() {
  v1::ModelSpec model;
  model.set_name("localised-bisolvent");
  model.set_dimension(3);
  (*model.mutable_fixed())["b"] = 0;
  return model;
}

template <typename Message>
Receiver<Message> KeepLast(Message& last) {
  return [&last](const Message& message) {
    last = message;
    return absl::OkStatus();
  };
}

Client UseOptions(const std::string& address) {
  ClientOptions options = {.connect_timeout = std::chrono::seconds(30),
                           .call_timeout = std::chrono::minutes(1),
                           .retries = 1,
                           .should_stop = [] { return false; },
                           .token = "",
                           .tls = std::nullopt,
                           .keepalive = std::chrono::seconds(30)};
  const Client client = ValueOrExit(Client::Connect(address, options));
  options.tls = TlsOptions{.ca_cert_file = "missing.crt",
                           .client_cert_file = "",
                           .client_key_file = "",
                           .server_name = "permea.test"};
  Show("options", client.CheckHealth(), Client::Connect(address, options).ok(),
       Client::Connect(address).status(), NewRequestId() != NewRequestId());
  return client.WithToken("unused").WithStop([] { return false; });
}

void UseJobs(const Client& client) {
  v1::JobSpec spec;
  *spec.mutable_model() = Wall();
  spec.set_length(4);
  spec.set_method(v1::JobSpec::METHOD_ENUMERATION);
  const v1::Job exact = ValueOrExit(client.WatchJob(ValueOrExit(client.CreateJob(spec)).id()));
  Show("enumeration job", exact.id(), v1::Job::State_Name(exact.state()), IsActive(exact));

  spec.set_method(v1::JobSpec::METHOD_FLATPERM);
  spec.set_seed(1);
  spec.mutable_budget()->set_seconds(600);
  const v1::Job job = ValueOrExit(client.CreateJob(spec, "once"));
  v1::CreateJobRequest again;
  *again.mutable_spec() = spec;
  again.set_request_id("once");
  Show("created", IsActive(job), job.id(), ValueOrExit(client.CreateJob(again)).id());
  const v1::Job cancelled = ValueOrExit(client.CancelJob(job.id()));

  v1::ResumeJobRequest resume;
  resume.set_id(job.id());
  resume.mutable_budget()->set_tours(cancelled.tours() + 10);
  v1::Job last;
  ValueOrExit(client.WatchJob(ValueOrExit(client.ResumeJob(resume)).id(), KeepLast(last)));
  Show("resumed", v1::Job::State_Name(cancelled.state()), last.tours() - cancelled.tours(),
       ValueOrExit(client.ListJobs()).size(), ValueOrExit(client.GetJob("1")).spec().length());
  Show("deleted", ValueOrExit(client.DeleteJob(job.id())).id());
  Show("missing", client.GetJob(job.id()).status());
}

void UseAnswers(const Client& client) {
  v1::QueryRequest query;
  *query.mutable_model() = Wall();
  query.add_lengths(4);
  query.add_weights()->set_name("w");
  query.mutable_weights(0)->add_values(2);
  v1::QueryResponse points;
  const absl::Status asked = client.Query(query, KeepLast(points));
  const std::vector<v1::QueryResponse> gathered = ValueOrExit(client.Query(query));
  Show("query", asked, points.columns(0).name(), gathered.front().columns(0).values());

  v1::ReadHistogramRequest histogram;
  *histogram.mutable_model() = Wall();
  histogram.set_length(4);
  v1::HistogramChunk bins;
  const absl::Status read = client.ReadHistogram(histogram, KeepLast(bins));
  Show("histogram", read, bins.coordinates(0).values(), bins.log_count());

  v1::FindCriticalPointsRequest search;
  search.mutable_model()->set_name("directed");
  search.set_weight("w");
  search.mutable_range()->set_low(1.2);
  search.mutable_range()->set_high(3);
  search.set_longest_length(32);
  v1::FindCriticalPointsResponse line;
  const absl::Status searched = client.FindCriticalPoints(search, KeepLast(line));
  Show("critical", searched, line.findings(line.preferred()).quantity());

  v1::TraceDirectedBoundariesRequest plane;
  for (const auto& [axis, name] :
       {std::pair(plane.mutable_horizontal(), "b"), std::pair(plane.mutable_vertical(), "w")}) {
    axis->set_name(name);
    axis->set_low(0.5);
    axis->set_high(3);
  }
  Show("boundaries", ValueOrExit(client.TraceDirectedBoundaries(plane)).boundaries_size());
}

void UseStore(const Client& client) {
  Show("models", ValueOrExit(client.GetModel(Wall())).exact_lengths(),
       ValueOrExit(client.ListModels()).size());
  v1::FileChunk file;
  Show("export", client.ExportJobs({}, KeepLast(file)));
  Show("delete", ValueOrExit(client.DeleteModel(Wall())).deleted_jobs());
  std::string unsent = file.data();
  const ByteSource source = [&unsent] { return std::exchange(unsent, ""); };
  Show("import", ValueOrExit(client.ImportJobs(source)).added_jobs());
  unsent = file.data();
  Show("restore", client.ImportJobs(source, /*restore=*/true).status());
  v1::CheckStoreResponse report;
  const absl::Status checked = client.CheckStore(KeepLast(report));
  Show("check", checked, report.job().id(), report.damage());
}

}  // namespace
}  // namespace permea

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  const permea::Client client = permea::UseOptions(argv[1]);
  permea::UseJobs(client);
  permea::UseAnswers(client);
  permea::UseStore(client);
}
