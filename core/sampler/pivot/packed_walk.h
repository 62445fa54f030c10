// The turns of a walk, each in as few bits as it needs, the first in the lowest. Stores hold these.
#ifndef PERMEA_CORE_SAMPLER_PIVOT_PACKED_WALK_H_
#define PERMEA_CORE_SAMPLER_PIVOT_PACKED_WALK_H_

#include <cstdint>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"
#include "absl/types/span.h"
#include "core/sampler/pivot/pieces.h"

namespace permea {

size_t PackedBytes(const Turns& choices, int length);
std::string Pack(const Turns& choices, absl::Span<const uint16_t> turns);
// Requires PackedBytes() bytes. Only forged ones give a turn that does not exist.
std::vector<uint16_t> Unpack(const Turns& choices, int length, absl::string_view bytes);

}  // namespace permea

#endif  // PERMEA_CORE_SAMPLER_PIVOT_PACKED_WALK_H_
