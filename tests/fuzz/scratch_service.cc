#include "tests/fuzz/scratch_service.h"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <thread>

#include "compat/protobuf_log.h"
#include "core/base/status_macros.h"
#include "core/sampler/planning.h"
#include "server/rpc/archive_calls.h"
#include "server/rpc/job_calls.h"
#include "server/rpc/model_calls.h"
#include "server/rpc/query_calls.h"
#include "server/specs/specs.h"
#include "tests/fuzz/answering.h"

namespace permea::fuzz {
namespace {

constexpr double kMemoryBytes = 512 << 20;

bool IsQuick(const v1::QueryRequest& request) {
  double points = 1;
  for (const v1::WeightValues& weight : request.weights()) points *= weight.values_size();
  return points <= 64 && request.lengths(0) <= 64;
}

}  // namespace

std::vector<v1::JobSpec> SmallJobs() {
  return {FromText<v1::JobSpec>(R"(model { name: "localisation" } length: 2 seed: 1
                                   budget { tours: 40 })"),
          FromText<v1::JobSpec>(R"(model { name: "localised-bisolvent" fixed { key: "w" value: 2 } }
                                   length: 1 seed: 2 stream: 3 budget { tours: 2 }
                                   focus { key: "b" value { low: 1 high: 2 } })"),
          FromText<v1::JobSpec>(R"(model { name: "full" } length: 3 method: METHOD_ENUMERATION)"),
          FromText<v1::JobSpec>(R"(model { name: "localisation" } length: 3 seed: 4
                                   method: METHOD_LEARNING)")};
}

ScratchService::ScratchService()
    : folder_(std::filesystem::temp_directory_path() / "permea-fuzz-XXXXXX") {
  // It would report each string that is not UTF-8.
  compat::SilenceProtobuf();
  Require(mkdtemp(folder_.data()) != nullptr, "there is a temporary folder");
  store_ = *server::Store::Open(folder_);
  Require(Reopen().ok(), "an empty store opens");
}

ScratchService::~ScratchService() {
  histograms_.reset();
  manager_.reset();
  store_.reset();
  std::error_code ignored;
  std::filesystem::remove_all(folder_, ignored);
}

absl::Status ScratchService::Reopen() {
  histograms_.reset();
  manager_.reset();
  PERMEA_ASSIGN_OR_RETURN(manager_, server::JobManager::Open(*store_, {.threads = 1,
                                                                       .memory_bytes = kMemoryBytes,
                                                                       .checkpoint_seconds = 25,
                                                                       .product_version = "fuzz"}));
  histograms_.emplace(manager_->catalog(),
                      server::Histograms::Limits{.cache_bytes = kMemoryBytes / 8,
                                                 .shared_bytes = kMemoryBytes / 4,
                                                 .largest_load_bytes = kMemoryBytes / 2});
  return absl::OkStatus();
}

std::string ScratchService::Complete(const v1::JobSpec& spec) {
  v1::CreateJobRequest request;
  *request.mutable_spec() = spec;
  std::string id = manager_->Create(request).value().id();
  while (manager_->catalog().HasActiveJobs())
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  Require(manager_->catalog().Get(id)->state() == v1::Job::STATE_SUCCEEDED,
          "a seed's job succeeds");
  return id;
}

absl::StatusOr<std::string> ScratchService::Export(const v1::ExportJobsRequest& request) {
  PERMEA_ASSIGN_OR_RETURN(const auto chunks, server::HandleExportJobs(*manager_, request));
  std::string file;
  while (!chunks->done()) {
    PERMEA_ASSIGN_OR_RETURN(const v1::FileChunk chunk, chunks->Next(kNever));
    file += chunk.data();
  }
  return file;
}

absl::Status ScratchService::Ask(const v1::QueryRequest& request) {
  PERMEA_ASSIGN_OR_RETURN(const auto chunks, server::HandleQuery(*histograms_, request));
  if (!IsQuick(request)) return absl::OkStatus();
  PERMEA_ASSIGN_OR_RETURN(const v1::QueryResponse response, chunks->Next(kNever));
  for (const v1::Column& column : response.columns()) {
    Require(column.values_size() == response.reliable_size(), "a column has every point");
    for (int i = 0; i < column.values_size(); ++i) {
      Require(std::isfinite(column.values(i)) && std::isfinite(column.errors(i)),
              "answers are finite");
    }
  }
  return absl::OkStatus();
}

absl::Status ScratchService::UseEverything() {
  PERMEA_RETURN_IF_ERROR(server::HandleListJobs(manager_->catalog(), {}).status());
  PERMEA_ASSIGN_OR_RETURN(const auto listed, server::HandleListModels(manager_->catalog(), {}));
  for (const v1::Model& model : listed.models()) {
    if (model.lengths().empty()) continue;
    v1::QueryRequest request;
    *request.mutable_model() = model.spec();
    request.add_lengths(*model.lengths().rbegin());
    PERMEA_RETURN_IF_ERROR(Ask(request));
  }
  PERMEA_ASSIGN_OR_RETURN(const auto records, store_->ReadJobs());
  for (const server::JobRecord& record : records) {
    if (server::IsEnumeration(record)) continue;
    PERMEA_ASSIGN_OR_RETURN(const Plan plan, server::StoredPlan(record));
    Require(PeakBytes(plan, 1) > 0, "a job needs memory");
  }
  return absl::OkStatus();
}

void ScratchService::RemoveJobs() {
  histograms_.reset();
  manager_.reset();
  std::vector<uint64_t> numbers;
  for (const server::JobRecord& record : std::vector(store_->ReadJobs().value())) {
    numbers.push_back(record.number());
  }
  Require(store_->DeleteJobs(numbers).ok() && Reopen().ok(), "any job can be deleted");
}

}  // namespace permea::fuzz
