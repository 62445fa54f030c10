#include "server/archive/archive.h"

#include <algorithm>
#include <cstring>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/store/arrays.h"

namespace permea::server {
namespace {

// As in PNG, the first and last bytes show a transfer that took the file for text.
constexpr absl::string_view kMagic = "\x89PERMEA\r\n\x1a\n";

// Returns the format.
absl::StatusOr<int> ReadSignature(std::istream& file) {
  std::string found(ArchiveSignature().size(), '\0');
  file.read(found.data(), std::ssize(found));
  found.resize(file.gcount());
  if (!absl::StartsWith(kMagic, found.substr(0, kMagic.size()))) {
    return absl::DataLossError(
        "this is no .permea file; import only what Permea exported under that extension");
  }
  if (file.fail()) return DamagedFile(found.empty() ? "it is empty" : "it is cut short");
  uint32_t format = 0;
  std::memcpy(&format, &found[kMagic.size()], sizeof format);
  if (format == 0) return DamagedFile("it names no format");
  if (format <= kNewestFormat) return static_cast<int>(format);
  return absl::FailedPreconditionError(absl::StrCat("the file has format ", format,
                                                    ", and this Permea reads formats up to ",
                                                    kNewestFormat, "; use a newer Permea"));
}

// Arrays follow each other in the order of their keys, so the file needs none.
ChunkSource ChunksOf(BlockReader& blocks) {
  return [&blocks](const std::string&) { return blocks.Read(); };
}

}  // namespace

std::string ArchiveSignature(uint32_t format) {
  return absl::StrCat(kMagic,
                      absl::string_view(reinterpret_cast<const char*>(&format), sizeof format));
}

ArchiveWriter::ArchiveWriter(std::unique_ptr<Snapshot> snapshot, std::vector<JobRecord> jobs,
                             std::string product_version)
    : snapshot_(std::move(snapshot)),
      jobs_(std::move(jobs)),
      product_version_(std::move(product_version)) {}

absl::Status ArchiveWriter::WritePart(std::string& file) {
  if (!std::exchange(started_, true)) return WriteHeader(file);
  const JobRecord& record = jobs_[job_];
  const absl::Span<const int> lengths = StoredLengths(record);
  const int part = part_++;
  if (part == std::ssize(lengths)) {
    ++job_;
    part_ = 0;
  }
  const ChunkSink sink = [&](const std::string&, absl::string_view chunk) {
    return blocks_.Write(chunk, file);
  };
  if (part > 0) {
    const absl::StatusOr<Tally> tally = snapshot_->ReadTally(record.number(), lengths[part - 1]);
    return tally.ok() ? EncodeTally({}, *tally, sink) : tally.status();
  }
  PERMEA_ASSIGN_OR_RETURN(const std::string state, IsExtract(record)
                                                       ? std::string()
                                                       : snapshot_->ReadState(record.number()));
  const absl::Status status = blocks_.Write(record.SerializeAsString(), file);
  return status.ok() ? EncodeState({}, state, sink) : status;
}

absl::Status ArchiveWriter::WriteHeader(std::string& file) {
  store::ArchiveHeader header;
  header.set_product_version(product_version_);
  header.set_jobs(jobs_.size());
  int format = kFirstFormat;
  for (const JobRecord& record : jobs_) format = std::max(format, FormatFor(record));
  file += ArchiveSignature(format);
  return blocks_.Write(header.SerializeAsString(), file);
}

absl::StatusOr<uint64_t> ArchiveReader::Open() {
  PERMEA_ASSIGN_OR_RETURN(format_, ReadSignature(file_));
  store::ArchiveHeader header;
  PERMEA_RETURN_IF_ERROR(ReadMessage(header));
  return header.jobs();
}

absl::StatusOr<ArchiveReader::Job> ArchiveReader::ReadJob() {
  Job job;
  PERMEA_RETURN_IF_ERROR(ReadMessage(job.record));
  needed_format_ = std::max(needed_format_, FormatFor(job.record));
  PERMEA_ASSIGN_OR_RETURN(job.state, DecodeState({}, ChunksOf(blocks_)));
  return job;
}

absl::StatusOr<Tally> ArchiveReader::ReadTally(int length, size_t most_bytes) {
  return DecodeTally({}, length, most_bytes, ChunksOf(blocks_));
}

absl::Status ArchiveReader::ExpectEnd() {
  // No checksum covers the signature.
  if (format_ > needed_format_) return DamagedFile("its format is not that of its jobs");
  return blocks_.ExpectEnd();
}

absl::Status ArchiveReader::ReadMessage(google::protobuf::MessageLite& message) {
  PERMEA_ASSIGN_OR_RETURN(const absl::string_view block, blocks_.Read());
  return message.ParseFromArray(block.data(), static_cast<int>(block.size()))
             ? absl::OkStatus()
             : DamagedFile("a record cannot be read");
}

}  // namespace permea::server
