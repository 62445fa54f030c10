// A file as a sequence of compressed blocks, in which any changed, missing or moved byte shows.
//
// A block is the size of its payload, the payload (one Zstandard frame), and the CRC-32 of all the
// sizes and payloads so far. Both numbers are little-endian and have 32 bits.
#ifndef PERMEA_SERVER_ARCHIVE_BLOCKS_H_
#define PERMEA_SERVER_ARCHIVE_BLOCKS_H_

#include <cstdint>
#include <istream>
#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace permea::server {

// The most that a block holds before compression.
inline constexpr size_t kLargestBlockBytes = 1 << 20;

class BlockWriter {
 public:
  // Appends the block to `file`.
  absl::Status Write(absl::string_view content, std::string& file);

 private:
  uint32_t checksum_ = 0;
};

// Reads the blocks of a file in order. Its methods fail with kDataLoss.
class BlockReader {
 public:
  explicit BlockReader(std::istream& file) : file_(file) {}

  // The content is good until the next call.
  absl::StatusOr<absl::string_view> Read();
  absl::Status ExpectEnd();

 private:
  bool Fill(void* bytes, size_t size);

  std::istream& file_;
  uint32_t checksum_ = 0;
  std::string payload_;
  std::string content_;
};

// Returns the error "the file is damaged (CAUSE)", with the remedy.
absl::Status DamagedFile(absl::string_view cause);

}  // namespace permea::server

#endif  // PERMEA_SERVER_ARCHIVE_BLOCKS_H_
