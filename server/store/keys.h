// The store's keys. Numbers are big-endian, so that keys sort as their numbers do.
//
// In the default column family:
//     "job/" number                                     JobRecord
//     "last-job"                                        the highest number ever given, in decimal
//     "writes"                                          how many there have been, in decimal
// In the column family "checkpoints":
//     model NUL job part generation length array chunk  up to kChunkBytes of an array
//     model NUL job part generation FF                  JobRecord
//
// All keys up to `generation` are common to one table file, and to no other.
#ifndef PERMEA_SERVER_STORE_KEYS_H_
#define PERMEA_SERVER_STORE_KEYS_H_

#include <array>
#include <cstdint>
#include <optional>
#include <string>

#include "absl/strings/string_view.h"

namespace permea::server {

inline constexpr char kJobKeyPrefix[] = "job/";
inline constexpr char kLastJobKey[] = "last-job";
inline constexpr char kWritesKey[] = "writes";
std::string JobKey(uint64_t number);

// A checkpoint replaces one of these, or both.
enum class CheckpointPart : char { kState = 's', kTallies = 't' };
inline constexpr std::array kCheckpointParts = {CheckpointPart::kState, CheckpointPart::kTallies};

// Names one table file.
struct FileKey {
  std::string model_key;
  uint64_t job = 0;
  CheckpointPart part = CheckpointPart::kTallies;
  uint64_t generation = 0;

  // Parses any key of the file.
  static std::optional<FileKey> Parse(absl::string_view key);
  // Returns a key that sorts below every key of the file, and above those of the generation before.
  std::string Prefix() const;
};

// A saved state is array 0 of length 0. A tally's array 0 is its TallyRecord.
std::string ArrayKey(const FileKey& file, int length, int array);
std::string ChunkKey(const std::string& array_key, uint32_t chunk);
// Returns the last key of a file.
std::string RecordCopyKey(const FileKey& file);

}  // namespace permea::server

#endif  // PERMEA_SERVER_STORE_KEYS_H_
