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

// The tallies of one file must come by ascending length.
absl::Status EncodeTally(const FileKey& file, const Tally& tally, const ChunkSink& sink);
// Fails, before it allocates, if the arrays would take more than `most_bytes`.
absl::StatusOr<Tally> DecodeTally(const FileKey& file, int length, size_t most_bytes,
                                  const ChunkSource& source);

}  // namespace permea::server

#endif  // PERMEA_SERVER_STORE_ARRAYS_H_
