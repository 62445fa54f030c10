#include "server/store/arrays.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <limits>

#include "core/base/status_macros.h"
#include "server/store/records.pb.h"

namespace permea::server {
namespace {

static_assert(std::endian::native == std::endian::little && std::numeric_limits<double>::is_iec559,
              "arrays are copied as they lie in memory; another machine needs a conversion here");

constexpr int kRecordArray = 0;
constexpr int kExponentArray = 1;
constexpr int kFirstBatchArray = 2;
// A guide is saved in a few megabytes, and the planner keeps the chains of pivots below this.
constexpr size_t kLargestStateBytes = 256 << 20;
// Beyond this, an array grows only as its chunks arrive, whatever size its record claims.
constexpr size_t kMostReservedBytes = 64 << 20;

absl::Status Misshapen() { return absl::DataLossError("a stored array has the wrong shape"); }

// An array ends with its first chunk that is not full, which may be empty.
template <typename Array>
absl::Status WriteArray(const std::string& key, const Array& array, const ChunkSink& sink) {
  const absl::string_view bytes(reinterpret_cast<const char*>(array.data()),
                                array.size() * sizeof array[0]);
  for (size_t chunk = 0; chunk * kChunkBytes <= bytes.size(); ++chunk) {
    absl::Status status =
        sink(ChunkKey(key, chunk), bytes.substr(chunk * kChunkBytes, kChunkBytes));
    PERMEA_RETURN_IF_ERROR(status);
  }
  return absl::OkStatus();
}

template <typename Array>
absl::Status ReadArray(const std::string& key, const ChunkSource& source, size_t most,
                       Array& array) {
  for (uint32_t chunk = 0;; ++chunk) {
    PERMEA_ASSIGN_OR_RETURN(const absl::string_view bytes, source(ChunkKey(key, chunk)));
    if (bytes.size() % sizeof array[0] != 0) return Misshapen();
    const size_t before = array.size();
    if (bytes.size() / sizeof array[0] > most - before) return Misshapen();
    array.resize(before + bytes.size() / sizeof array[0]);
    if (!bytes.empty()) std::memcpy(&array[before], bytes.data(), bytes.size());
    if (bytes.size() < kChunkBytes) return absl::OkStatus();
  }
}

template <typename T>
absl::Status ReadSizedArray(const std::string& key, const ChunkSource& source, size_t size,
                            std::vector<T>& array) {
  array.reserve(std::min(size, kMostReservedBytes / sizeof(T)));
  PERMEA_RETURN_IF_ERROR(ReadArray(key, source, size, array));
  return array.size() == size ? absl::OkStatus() : Misshapen();
}

}  // namespace

absl::Status EncodeState(const FileKey& file, const std::string& state, const ChunkSink& sink) {
  return WriteArray(ArrayKey(file, 0, 0), state, sink);
}

absl::StatusOr<std::string> DecodeState(const FileKey& file, const ChunkSource& source) {
  std::string state;
  PERMEA_RETURN_IF_ERROR(ReadArray(ArrayKey(file, 0, 0), source, kLargestStateBytes, state));
  return state;
}

absl::Status EncodeTally(const FileKey& file, const Tally& tally, const ChunkSink& sink) {
  store::TallyRecord record;
  record.set_exact(tally.exact);
  record.set_bins(tally.exponents.size());
  for (const Tally::Batch& batch : tally.batches) {
    record.set_sums_per_batch(batch.sums.size());
    record.add_batch_tours(batch.tours);
  }
  const auto key = [&](int array) { return ArrayKey(file, tally.length, array); };
  absl::Status status = WriteArray(key(kRecordArray), record.SerializeAsString(), sink);
  if (status.ok()) status = WriteArray(key(kExponentArray), tally.exponents, sink);
  for (int i = 0; status.ok() && i < std::ssize(tally.batches); ++i) {
    status = WriteArray(key(kFirstBatchArray + i), tally.batches[i].sums, sink);
  }
  return status;
}

absl::StatusOr<Tally> DecodeTally(const FileKey& file, int length, size_t most_bytes,
                                  const ChunkSource& source) {
  const auto key = [&](int array) { return ArrayKey(file, length, array); };
  std::string bytes;
  absl::Status status = ReadArray(key(kRecordArray), source, kChunkBytes, bytes);
  PERMEA_RETURN_IF_ERROR(status);
  store::TallyRecord record;
  if (!record.ParseFromString(bytes)) return Misshapen();
  const double claimed_bytes =
      sizeof(int32_t) * static_cast<double>(record.bins()) +
      sizeof(double) * static_cast<double>(record.sums_per_batch()) * record.batch_tours_size();
  if (claimed_bytes > static_cast<double>(most_bytes)) return Misshapen();

  Tally tally{.length = length, .exact = record.exact()};
  status = ReadSizedArray(key(kExponentArray), source, record.bins(), tally.exponents);
  for (int i = 0; status.ok() && i < record.batch_tours_size(); ++i) {
    Tally::Batch& batch = tally.batches.emplace_back();
    batch.tours = record.batch_tours(i);
    status = ReadSizedArray(key(kFirstBatchArray + i), source, record.sums_per_batch(), batch.sums);
  }
  PERMEA_RETURN_IF_ERROR(status);
  return tally;
}

}  // namespace permea::server
