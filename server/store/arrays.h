// Saved states and tallies as chunked arrays under the keys of keys.h. Numbers are little-endian.
#ifndef PERMEA_SERVER_STORE_ARRAYS_H_
#define PERMEA_SERVER_STORE_ARRAYS_H_

#include <functional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/histogram/tally.h"
#include "server/store/keys.h"

namespace permea::server {

inline constexpr size_t kChunkBytes = 256 << 10;

// Receives keys in ascending order.
using ChunkSink = std::function<absl::Status(const std::string& key, absl::string_view chunk)>;
// Fails if there is no such key. A chunk is good until the next call.
using ChunkSource = std::function<absl::StatusOr<absl::string_view>(const std::string& key)>;

absl::Status EncodeState(const FileKey& file, const std::string& state, const ChunkSink& sink);
absl::StatusOr<std::string> DecodeState(const FileKey& file, const ChunkSource& source);

// Requires ascending lengths.
absl::Status EncodeTallies(const FileKey& file, const std::vector<Tally>& tallies,
                           const ChunkSink& sink);
absl::StatusOr<Tally> DecodeTally(const FileKey& file, int length, const ChunkSource& source);

}  // namespace permea::server

#endif  // PERMEA_SERVER_STORE_ARRAYS_H_
