#include "server/archive/blocks.h"

#include <zlib.h>
#include <zstd.h>

#include <bit>
#include <cstring>

#include "absl/strings/str_cat.h"

namespace permea::server {
namespace {

static_assert(std::endian::native == std::endian::little);

// Most of the gain comes from runs of zeros, which the quickest level finds.
constexpr int kCompressionLevel = 1;

uint32_t ExtendChecksum(uint32_t checksum, const void* bytes, size_t size) {
  return static_cast<uint32_t>(crc32_z(checksum, static_cast<const Bytef*>(bytes), size));
}

absl::Status CutShort() {
  return absl::DataLossError("the file is cut short; copy it again, or export it again");
}

}  // namespace

absl::Status BlockWriter::Write(absl::string_view content, std::string& file) {
  if (content.size() > kLargestBlockBytes) return absl::InternalError("a block is too large");
  const size_t start = file.size();
  const size_t room = ZSTD_compressBound(content.size());
  uint32_t size = 0;
  file.resize(start + sizeof size + room);
  const size_t written = ZSTD_compress(&file[start + sizeof size], room, content.data(),
                                       content.size(), kCompressionLevel);
  if (ZSTD_isError(written)) return absl::InternalError(ZSTD_getErrorName(written));
  size = static_cast<uint32_t>(written);
  std::memcpy(&file[start], &size, sizeof size);
  file.resize(start + sizeof size + size);
  checksum_ = ExtendChecksum(checksum_, &file[start], sizeof size + size);
  file.append(reinterpret_cast<const char*>(&checksum_), sizeof checksum_);
  return absl::OkStatus();
}

absl::StatusOr<absl::string_view> BlockReader::Read() {
  uint32_t size = 0;
  uint32_t expected = 0;
  if (!Fill(&size, sizeof size)) return CutShort();
  if (size > ZSTD_compressBound(kLargestBlockBytes)) return DamagedFile("a block is too large");
  payload_.resize(size);
  if (!Fill(payload_.data(), size) || !Fill(&expected, sizeof expected)) return CutShort();
  checksum_ = ExtendChecksum(ExtendChecksum(checksum_, &size, sizeof size), payload_.data(), size);
  if (checksum_ != expected) return DamagedFile("a checksum does not match");

  const uint64_t content_size = ZSTD_getFrameContentSize(payload_.data(), size);
  if (content_size > kLargestBlockBytes) return DamagedFile("a block has no valid size");
  content_.resize(content_size);
  if (ZSTD_decompress(content_.data(), content_size, payload_.data(), size) != content_size) {
    return DamagedFile("a block cannot be unpacked");
  }
  return content_;
}

absl::Status BlockReader::ExpectEnd() {
  char more = 0;
  return Fill(&more, 1) ? DamagedFile("it goes on after its end") : absl::OkStatus();
}

bool BlockReader::Fill(void* bytes, size_t size) {
  return !file_.read(static_cast<char*>(bytes), static_cast<std::streamsize>(size)).fail();
}

absl::Status DamagedFile(absl::string_view cause) {
  return absl::DataLossError(
      absl::StrCat("the file is damaged (", cause, "); copy it again, or export it again"));
}

}  // namespace permea::server
