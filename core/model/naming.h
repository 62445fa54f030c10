// Reads the name of a model: a preset, and then any options (see polymer.h).
//
// A name may also be a title, so that whatever Permea prints can be typed again. A title adds the
// fixed weights and the dimensions, as "full (w=6, d=3, k=2)" and "full w=6 d=3 k=2" do. For a
// polymer k is a weight, and the interface is "interface-dimension=1" or "interface of dimension
// 1".
#ifndef PERMEA_CORE_MODEL_NAMING_H_
#define PERMEA_CORE_MODEL_NAMING_H_

#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "core/model/model.h"

namespace permea {

// The words point into the text.
std::vector<absl::string_view> WordsOf(absl::string_view text);
// Returns the words after the preset.
std::vector<absl::string_view> OptionsIn(absl::string_view name);

// Returns the preset that a name begins with.
absl::StatusOr<Preset> PresetIn(absl::string_view name);

// Moves what a title adds out of the name, and into the other fields. Fails if they disagree.
absl::StatusOr<ModelDescription> ReadTitle(ModelDescription description);

}  // namespace permea

#endif  // PERMEA_CORE_MODEL_NAMING_H_
