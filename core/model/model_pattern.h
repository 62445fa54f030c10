// What is known of a model that was not named in full: part of its name, and the question that it
// is to answer.
#ifndef PERMEA_CORE_MODEL_MODEL_PATTERN_H_
#define PERMEA_CORE_MODEL_MODEL_PATTERN_H_

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/model/model.h"

namespace permea {

// A name in which whatever is left out may be anything, even the preset.
class ModelPattern {
 public:
  // The description need not be that of a possible model. A sequence may be cut short as in a
  // title: "sequence=HPPH..." or "sequence=HPPH...[100 letters]".
  static absl::StatusOr<ModelPattern> Parse(ModelDescription description);

  bool Matches(const Model& model) const;
  bool has_preset() const { return preset_.has_value(); }
  // Returns whether it begins with one of the paper's presets. Such a name is never taken for part
  // of a longer one, since "localisation" already means the square lattice.
  bool names_a_whole_system() const;

 private:
  ModelPattern() = default;
  absl::Status ReadOptions(const std::vector<absl::string_view>& words);
  bool MatchesSequence(const std::string& letters) const;

  std::optional<Preset> preset_;
  ModelDescription description_;  // with no title in its name
  PolymerOptions options_;
  std::set<std::string> given_options_;
  std::optional<std::string> first_letters_;  // of a sequence that is cut short
  std::optional<size_t> letter_count_;
};

// The weights of a question, by name.
struct QuestionWeights {
  // Returns whether the model has answers at these weights.
  bool Suit(const Model& model) const;
  // Returns whether `other` gives the same answers as `model`. It does if it differs only in
  // whether it fixes the held weights, or bins them.
  bool HaveSameAnswers(const Model& model, const Model& other) const;

  std::map<std::string, double> held;
  std::set<std::string> varied;
};

}  // namespace permea

#endif  // PERMEA_CORE_MODEL_MODEL_PATTERN_H_
