#include "tests/faults/host.h"

#include <cstdlib>

#include "absl/strings/str_cat.h"
#include "server/jobs/run.h"

namespace permea::server {

int Effort(int usual, int thorough) {
  return std::getenv("PERMEA_LONG_TESTS") == nullptr ? usual : thorough;
}

std::string ToursWellBeyond(double tours) {
  // Each round is at most as long as all before it and the first, which is below 30,000 tours.
  return absl::StrCat(" --tours ", static_cast<uint64_t>(2 * tours) + 30'000);
}

std::string SmallJob(const std::string& model, int tours, int seed) {
  return absl::StrCat("model {name: '", model, "'} length: 6 budget {tours: ", tours,
                      "} seed: ", seed);
}

absl::StatusOr<std::unique_ptr<Host>> Host::Open(const std::string& directory,
                                                 ServerOptions options) {
  options.data_directory = directory;
  options.threads = 1;
  absl::StatusOr<std::unique_ptr<Server>> server = Server::Start(options);
  if (!server.ok()) return server.status();
  auto host = std::make_unique<Host>();
  host->server_ = *std::move(server);
  host->address_ = FindLocalAddress(directory).value();
  host->Connect(host->address_.target);
  return host;
}

std::string Host::Backup() const {
  const std::vector<v1::FileChunk> chunks = Call(&Stub::ExportJobs, "").value();
  std::string file;
  for (const v1::FileChunk& chunk : chunks) file += chunk.data();
  return file;
}

absl::Status Host::Import(const std::string& file, bool restore) const {
  grpc::ClientContext context;
  v1::ImportJobsResponse response;
  const auto writer = stub().ImportJobs(&context, &response);
  v1::ImportJobsRequest request;
  request.set_data(file);
  request.set_restore(restore);
  writer->WriteLast(request, {});
  const grpc::Status status = writer->Finish();
  return {static_cast<absl::StatusCode>(status.error_code()), status.error_message()};
}

absl::Status Host::Delete(const std::string& id) const {
  return Call(&Stub::DeleteJob, "id: '" + id + "'").status();
}

std::string Host::Contents() const {
  const std::vector<v1::CheckStoreResponse> checks = Call(&Stub::CheckStore, "").value();
  std::string text;
  for (const v1::CheckStoreResponse& check : checks) {
    const v1::Job& job = check.job();
    absl::StrAppend(&text, "job ", job.id(), ": ", check.damage());
    if (check.damage().empty() && !IsActive(job) && job.state() != v1::Job::STATE_INTERRUPTED) {
      std::string model;
      EXPECT_TRUE(google::protobuf::TextFormat::PrintToString(job.spec().model(), &model));
      const std::string bits = HistogramBits("model {" + model + "}", job.spec().length());
      absl::StrAppend(&text, v1::Job::State_Name(job.state()), " ", job.tours(), " ",
                      std::hash<std::string>()(bits));
    }
    text += "\n";
  }
  return text;
}

std::string BackupOf(const std::vector<std::string>& specs) {
  const ScratchFolder folder;
  const std::unique_ptr<Host> host = Host::Open(folder.path()).value();
  for (const std::string& spec : specs) host->RunToSuccess(spec);
  return host->Backup();
}

}  // namespace permea::server
