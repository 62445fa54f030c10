// .permea files, imported into a real store or given as a guide.
//
// After an "r" come the file's own bytes. Mutations of those hardly pass a checksum, so after a "b"
// (or a "g", for a guide) come the contents of its blocks, which are then packed correctly.

#include <sstream>

#include "core/sampler/planning.h"
#include "server/archive/checked_reading.h"
#include "server/manager/importing.h"
#include "server/specs/specs.h"
#include "tests/fuzz/answering.h"
#include "tests/fuzz/pieces.h"
#include "tests/fuzz/scratch_service.h"

namespace permea::fuzz {
namespace {

std::string Packed(absl::string_view contents) {
  std::string file = server::ArchiveSignature();
  server::BlockWriter blocks;
  for (const std::string& piece : SplitPieces(contents)) blocks.Write(piece, file).IgnoreError();
  return file;
}

std::string Unpacked(const std::string& file) {
  std::istringstream stream(file.substr(server::ArchiveSignature().size()));
  server::BlockReader blocks(stream);
  std::vector<std::string> pieces;
  while (stream.peek() != EOF) pieces.emplace_back(blocks.Read().value());
  return JoinPieces(pieces);
}

absl::StatusOr<v1::ImportJobsResponse> Import(ScratchService& service, const std::string& file) {
  std::istringstream stream(file);
  return server::ImportJobs(service.manager(), stream, /*restore=*/false, kNever);
}

bool TryImport(const std::string& file) {
  static ScratchService service;
  if (!Accepted(Import(service, file).status())) {
    Require(service.manager().catalog().List(0, 1).empty(), "a refused file changes nothing");
    return false;
  }
  Require(service.UseEverything().ok(), "what was imported can be used");
  const absl::StatusOr<std::string> exported = service.Export({});
  Require(exported.ok(), "what was imported can be exported");
  const absl::StatusOr<v1::ImportJobsResponse> again = Import(service, *exported);
  Require(again.ok() && again->added_jobs() + again->replaced_jobs() == 0, "nothing counts twice");
  service.RemoveJobs();
  return true;
}

bool TryGuide(const std::string& file) {
  auto request = FromText<v1::CreateJobRequest>("spec { stream: 1 budget { tours: 1 } }");
  request.set_guide(file);
  const absl::StatusOr<server::ArchiveReader::Job> job = server::RequestedJob(request);
  if (!Accepted(job.status())) return false;
  Require(PeakBytes(server::StoredPlan(job->record).value(), 1) > 0, "a job needs memory");
  return true;
}

bool RunArchive(const std::string& input) {
  if (input.empty()) return false;
  const std::string rest = input.substr(1);
  if (input[0] == 'g') return TryGuide(Packed(rest));
  return TryImport(input[0] == 'r' ? rest : Packed(rest));
}

std::vector<std::string> ArchiveSeeds() {
  ScratchService service;
  std::vector<std::string> seeds;
  for (const v1::JobSpec& spec : SmallJobs()) {
    v1::ExportJobsRequest request;
    request.set_job_id(service.Complete(spec));
    const std::string file = service.Export(request).value();
    seeds.push_back("r" + file);
    seeds.push_back("b" + Unpacked(file));
    if (spec.method() == v1::JobSpec::METHOD_LEARNING) seeds.push_back("g" + Unpacked(file));
  }
  seeds.push_back("b" + Unpacked(service.Export({}).value()));
  return seeds;
}

}  // namespace

Target targets::archive() { return {RunArchive, ArchiveSeeds}; }

}  // namespace permea::fuzz
