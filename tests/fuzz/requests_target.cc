// Requests to a store that has a few small jobs. The first byte picks the call.
//
// Each is checked as the service checks it, and answered if that is quick. No job is started.

#include <functional>

#include "core/base/status_macros.h"
#include "core/sampler/planning.h"
#include "server/rpc/critical_calls.h"
#include "server/rpc/directed_calls.h"
#include "server/rpc/job_calls.h"
#include "server/rpc/lookup_calls.h"
#include "server/rpc/model_calls.h"
#include "server/rpc/walk_calls.h"
#include "server/specs/specs.h"
#include "tests/fuzz/answering.h"
#include "tests/fuzz/scratch_service.h"

namespace permea::fuzz {
namespace {

ScratchService& Stocked() {
  static ScratchService service;
  if (service.manager().catalog().List(0, 1).empty()) {
    for (const v1::JobSpec& spec : SmallJobs()) service.Complete(spec);
    service.Complete(FromText<v1::JobSpec>(
        R"(model { name: "pulled-localised" } length: 8 method: METHOD_ENUMERATION)"));
  }
  return service;
}

absl::Status CheckJob(const v1::JobSpec& spec) {
  PERMEA_ASSIGN_OR_RETURN(const server::JobRecord record, server::NewJobRecord(spec));
  if (server::IsEnumeration(record)) return absl::OkStatus();
  Require(PeakBytes(server::StoredPlan(record).value(), 1) > 0, "a job needs memory");
  return absl::OkStatus();
}

absl::Status CheckResume(const v1::ResumeJobRequest& request) {
  PERMEA_ASSIGN_OR_RETURN(const v1::Job job, Stocked().manager().catalog().Get(request.id()));
  server::JobRecord record;
  *record.mutable_job() = job;
  return server::AmendJobRecord(request, record);
}

absl::Status ReadBins(const v1::ReadHistogramRequest& request) {
  PERMEA_ASSIGN_OR_RETURN(const auto chunks,
                          server::HandleReadHistogram(Stocked().histograms(), request, kNever));
  return chunks->done() ? absl::OkStatus() : chunks->Next(kNever).status();
}

absl::Status Analyse(const v1::FindCriticalPointsRequest& request) {
  PERMEA_ASSIGN_OR_RETURN(const auto chunks,
                          server::HandleFindCriticalPoints(Stocked().manager().catalog(),
                                                           Stocked().histograms(), request));
  return request.model().name() == "directed" ? absl::OkStatus() : chunks->Next(kNever).status();
}

absl::Status Draw(const v1::DrawWalksRequest& request) {
  LastWalkSource last_source;
  PERMEA_ASSIGN_OR_RETURN(const auto chunks, server::HandleDrawWalks(Stocked().manager().catalog(),
                                                                     Stocked().histograms(),
                                                                     last_source, request, kNever));
  return request.count() > 100 ? absl::OkStatus() : chunks->Next(kNever).status();
}

struct Call {
  std::function<absl::Status(const std::string& bytes)> handle;
  std::vector<std::string> seeds;
};

template <typename Request, typename Handler>
Call CallOf(Handler handler, const std::vector<std::string>& seed_texts) {
  Call call = {[handler](const std::string& bytes) -> absl::Status {
    Request request;
    return request.ParseFromString(bytes) ? handler(request)
                                          : absl::InvalidArgumentError("garbled");
  }};
  for (const std::string& text : seed_texts) {
    call.seeds.push_back(FromText<Request>(text).SerializeAsString());
  }
  return call;
}

const std::vector<Call>& Calls() {
  static const std::vector<Call> calls = {
      CallOf<v1::JobSpec>(
          CheckJob,
          {R"(model { name: "full" dimension: 3 interface_dimension: 2 fixed { key: "y" value: 2 } }
              length: 12 budget { seconds: 1 tours: 9 precision: 0.1 } seed: 1 stream: 2 threads: 1
              focus { key: "b" value { low: 0 high: 2 } } kept_lengths: [ 4, 8 ])",
           R"(model { name: "collapse vary=w,u sequence=(HP)2H wall ceiling=2 lattice=bcc" }
              length: 4 method: METHOD_ENUMERATION)",
           R"(model { name: "localisation" } length: 4 method: METHOD_ENUMERATION)",
           R"(model { name: "pulled-bisolvent" } length: 200 method: METHOD_LEARNING)"}),
      CallOf<v1::ResumeJobRequest>(CheckResume, {R"(id: "1" budget { seconds: 5 } threads: 1)"}),
      CallOf<v1::QueryRequest>(
          [](const auto& request) { return Stocked().Ask(request); },
          {R"(model { name: "full" } lengths: [ 3, 2 ] height_rule: HEIGHT_RULE_SIGNED
              weights { name: "b" values: [ 0, 2 ] } weights { name: "y" values: [ 1e6, 0.5 ] })",
           R"(model { name: "localised-bisolvent" fixed { key: "w" value: 2 } } lengths: 1
              shape: SHAPE_LIST weights { name: "b" values: 1 } weights { name: "w" values: 2 })",
           R"(model { name: "directed" } lengths: -1 weights { name: "a" values: 2 }
              weights { name: "b" values: 3 } weights { name: "w" values: 4 }
              weights { name: "y" values: 1.5 })",
           R"(model { name: "full" } lengths: 3 energies { key: "w" value: -1 } with_phases: true
              weights { name: "temperature" values: [ 0.5, 2 ] } weights { name: "force" values: -1 })",
           R"(model { name: "directed" } lengths: 9 weights { name: "w" values: 1e-6 })"}),
      CallOf<v1::ReadHistogramRequest>(
          ReadBins, {R"(model { name: "localisation" } length: 2 with_batches: true)",
                     R"(model { name: "full" } length: 3 height_rule: HEIGHT_RULE_ABOVE)"}),
      CallOf<v1::FindCriticalPointsRequest>(
          Analyse, {R"(model { name: "pulled-localised" } weight: "w" range { low: 1 high: 3 }
                       across { name: "y" values: [ 1, 2 ] } with_exponent_curves: true)",
                    R"(model { name: "pulled-localised" } weight: "temperature"
                       range { low: 1 high: 3 } energies { key: "w" value: -1 }
                       held_weights { key: "force" value: 0.5 }
                       collapse { given { key: "temperature_c" value: 2 } })",
                    R"(model { name: "directed" } weight: "b" range { low: 0.5 high: 4 }
                       held_weights { key: "a" value: 1 } lengths: [ 8, 16, 32 ]
                       order_parameter: "v")"}),
      CallOf<v1::TraceDirectedBoundariesRequest>(
          [](const auto& request) {
            return server::HandleTraceDirectedBoundaries(request).status();
          },
          {R"(horizontal { name: "b" low: 0 high: 3 } weights { key: "y" value: 2 }
              vertical { name: "w" low: 0.5 high: 5 logarithmic: true })"}),
      CallOf<v1::DrawWalksRequest>(Draw,
                                   {R"(model { name: "pulled-localised" } length: 6 count: 2 seed: 1
                    weights { key: "temperature" value: 2 } weights { key: "y" value: 3 }
                    energies { key: "w" value: -1 })"}),
      CallOf<v1::FindModelsRequest>(
          [](const auto& request) {
            return server::HandleFindModels(Stocked().manager().catalog(), request).status();
          },
          {R"(model { name: "localised-bisolvent" } held_weights { key: "w" value: 2 }
              varied_weights: "b")",
           R"(job_id: "1")"}),
      CallOf<v1::ListJobsRequest>(
          [](const auto& request) {
            return server::HandleListJobs(Stocked().manager().catalog(), request).status();
          },
          {R"(page_size: 2 page_token: "am9icy8x")"}),
      CallOf<v1::ListModelsRequest>(
          [](const auto& request) {
            return server::HandleListModels(Stocked().manager().catalog(), request).status();
          },
          {R"(page_size: 1 page_token: "bW9kZWxzL2Y")"}),
      CallOf<v1::ModelSpec>(
          [](const auto& request) {
            return server::HandleGetModel(Stocked().manager().catalog(), request).status();
          },
          {R"(name: "localised-bisolvent" dimension: 2 fixed { key: "w" value: 2 })"}),
      CallOf<v1::ExportJobsRequest>(
          [](const auto& request) { return Stocked().Export(request).status(); },
          {R"(job_id: "3")", R"(model { name: "full" })"})};
  return calls;
}

bool RunRequest(const std::string& input) {
  if (input.empty()) return false;
  const absl::Status status =
      Calls()[static_cast<uint8_t>(input[0]) % Calls().size()].handle(input.substr(1));
  Require(!absl::IsInternal(status) && !absl::IsUnknown(status) && !absl::IsDataLoss(status),
          "a bad request is not blamed on the server");
  return Accepted(status);
}

std::vector<std::string> RequestSeeds() {
  std::vector<std::string> seeds;
  for (size_t i = 0; i < Calls().size(); ++i) {
    for (const std::string& seed : Calls()[i].seeds) seeds.push_back(static_cast<char>(i) + seed);
  }
  return seeds;
}

}  // namespace

Target targets::requests() { return {RunRequest, RequestSeeds}; }

}  // namespace permea::fuzz
