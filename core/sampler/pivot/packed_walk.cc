#include "core/sampler/pivot/packed_walk.h"

#include <bit>

namespace permea {
namespace {

int BitsOfATurn(const Turns& choices) { return std::bit_width(choices.count() - 1U); }

}  // namespace

size_t PackedBytes(const Turns& choices, int length) {
  return (static_cast<size_t>(length) * BitsOfATurn(choices) + 7) / 8;
}

std::string Pack(const Turns& choices, absl::Span<const uint16_t> turns) {
  const int width = BitsOfATurn(choices);
  std::string bytes(PackedBytes(choices, static_cast<int>(turns.size())), '\0');
  char* next = bytes.data();
  uint32_t waiting = 0;
  int bits = 0;
  for (uint32_t turn : turns) {
    waiting |= turn << bits;
    for (bits += width; bits >= 8; bits -= 8, waiting >>= 8) *next++ = static_cast<char>(waiting);
  }
  if (bits > 0) *next = static_cast<char>(waiting);
  return bytes;
}

std::vector<uint16_t> Unpack(const Turns& choices, int length, absl::string_view bytes) {
  const int width = BitsOfATurn(choices);
  std::vector<uint16_t> turns(length);
  const char* next = bytes.data();
  uint32_t waiting = 0;
  int bits = 0;
  for (uint16_t& turn : turns) {
    for (; bits < width; bits += 8) waiting |= static_cast<uint8_t>(*next++) << bits;
    turn = waiting & ((1 << width) - 1);
    waiting >>= width;
    bits -= width;
  }
  return turns;
}

}  // namespace permea
