#include "server/store/keys.h"

namespace permea::server {
namespace {

template <typename Unsigned>
std::string BigEndian(Unsigned number) {
  std::string bytes(sizeof number, '\0');
  for (size_t i = sizeof number; i-- > 0; number >>= 8) bytes[i] = static_cast<char>(number);
  return bytes;
}

uint64_t FromBigEndian(absl::string_view bytes) {
  uint64_t number = 0;
  for (char byte : bytes) number = number << 8 | static_cast<unsigned char>(byte);
  return number;
}

}  // namespace

std::string JobKey(uint64_t number) { return kJobKeyPrefix + BigEndian(number); }

std::optional<FileKey> FileKey::Parse(absl::string_view key) {
  const size_t end = key.find('\0');
  if (end == absl::string_view::npos) return std::nullopt;
  const absl::string_view numbers = key.substr(end + 1);
  if (numbers.size() < 17) return std::nullopt;
  return FileKey{.model_key = std::string(key.substr(0, end)),
                 .job = FromBigEndian(numbers.substr(0, 8)),
                 .part = static_cast<CheckpointPart>(numbers[8]),
                 .generation = FromBigEndian(numbers.substr(9, 8))};
}

std::string FileKey::Prefix() const {
  return model_key + '\0' + BigEndian(job) + static_cast<char>(part) + BigEndian(generation);
}

std::string ArrayKey(const FileKey& file, int length, int array) {
  return file.Prefix() + BigEndian<uint32_t>(length) + BigEndian<uint32_t>(array);
}

std::string ChunkKey(const std::string& array_key, uint32_t chunk) {
  return array_key + BigEndian(chunk);
}

std::string RecordCopyKey(const FileKey& file) { return file.Prefix() + '\xff'; }

}  // namespace permea::server
