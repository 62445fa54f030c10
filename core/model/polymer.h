// The options of the general polymer, and their form in a model's name, such as
// "polymer vary=w,u lattice=cubic wall size".
#ifndef PERMEA_CORE_MODEL_POLYMER_H_
#define PERMEA_CORE_MODEL_POLYMER_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "core/lattice/lattice.h"
#include "core/model/height_rule.h"
#include "core/model/sequence.h"
#include "core/model/slots.h"

namespace permea {

inline constexpr char kPolymerName[] = "polymer";
inline constexpr char kSizeOption[] = "size";
// This option is the only one that the paper's models take too.
inline constexpr char kMethodOption[] = "method";
inline constexpr char kPivotOption[] = "method=pivot";

enum class WalkKind {
  kSelfAvoiding,
  kTrail,     // takes no edge twice, and may return to a vertex
  kDirected,  // is solved exactly, and has no histograms
};

struct PolymerOptions {
  // Reads words such as "vary=u" or "size", each of which replaces what was set before.
  absl::Status Read(const std::vector<absl::string_view>& words);
  // Returns the one name that these options have. Stores and random streams depend on it.
  std::string Name() const;

  PerSlot<bool> varied;
  const Lattice* lattice = nullptr;  // null leaves the choice to the dimension
  WalkKind walk = WalkKind::kSelfAvoiding;
  Sequence sequence;
  bool wall = false;
  std::optional<int> ceiling;
  HeightRule height_rule = HeightRule::kClamped;
  bool sized = false;
  bool pivoted = false;
};

struct PolymerOption {
  std::string name;
  std::string meaning;
  std::string example;               // of a value; empty if it takes none
  std::vector<std::string> choices;  // with the default first; empty if they cannot be listed
  // Requires a value that is among the choices, if there are any.
  absl::Status (*read)(absl::string_view value, PolymerOptions& options);
  // Returns the value, or nothing if it is the default.
  std::optional<std::string> (*write)(const PolymerOptions& options);
};

// Lists them in the order in which a name has them.
const std::vector<PolymerOption>& AllPolymerOptions();

}  // namespace permea

#endif  // PERMEA_CORE_MODEL_POLYMER_H_
