// A model: a kind of walk on a lattice with an interface, the quantities that it counts, and the
// weights that are fixed.
#ifndef PERMEA_CORE_MODEL_MODEL_H_
#define PERMEA_CORE_MODEL_MODEL_H_

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "core/model/presets.h"
#include "core/model/quantities.h"

namespace permea {

// A model as a user names it.
struct ModelDescription {
  std::string name;                        // a preset's and any options, or a title; see naming.h
  std::optional<int> dimension;            // default: that of the preset's first lattice
  std::optional<int> interface_dimension;  // default: dimension - 1
  std::map<std::string, double> fixed;     // by the weight's name
};

enum class Role {
  kOmitted,  // has weight 1 and is not reported
  kBinned,   // is an axis of the histogram, so a query may choose its weight
  kFixed,    // is weighted during the run, and each bin tallies its moments
};

// A Model is immutable, and valid by construction.
class Model {
 public:
  static absl::StatusOr<Model> Create(const ModelDescription& description);
  // Takes a preset that need not be among Presets(), and ignores the first word of the name.
  static absl::StatusOr<Model> FromPreset(const Preset& preset,
                                          const ModelDescription& description = {});

  const std::string& name() const { return name_; }
  const Lattice& lattice() const { return *options_.lattice; }
  int dimension() const { return lattice().dimension; }
  // The interface is the span of this many of the lattice's first axes.
  int interface_dimension() const { return interface_dimension_; }
  bool has_sides() const { return interface_dimension_ == dimension() - 1; }
  bool directed() const { return options_.walk == WalkKind::kDirected; }
  bool trails() const { return options_.walk == WalkKind::kTrail; }
  // Returns whether it is named by options. Such a model is newer than format 1 of stores and
  // files.
  bool is_polymer() const { return polymer_; }
  const Sequence& sequence() const { return options_.sequence; }
  // These two say whether a vertex may not lie below layer 0, and above which layer it may not.
  bool wall() const { return options_.wall; }
  std::optional<int> ceiling() const { return options_.ceiling; }
  // Returns whether each bin tallies the sizes of its walks.
  bool sized() const { return options_.sized; }
  // Returns whether it is sampled by pivots. Those know the counts of a length only up to a factor,
  // so their samples are kept apart, as those of a model with a name of its own.
  bool pivoted() const { return options_.pivoted; }
  // Returns its options. One of the paper's models has those of the polymer that it equals.
  const PolymerOptions& options() const { return options_; }
  // Requires CanBePivoted().
  Model WithOtherMethod() const;

  // A slot that the preset leaves empty has its usual quantity, with the role kOmitted.
  const Quantities& quantities() const { return quantities_; }
  const QuantityDefinition& quantity(Slot q) const { return *quantities_[q]; }
  Role role(Slot q) const { return roles_[q]; }
  // These two list slots in their order.
  std::vector<Slot> WithRole(Role role) const;
  std::vector<Slot> Reported() const;
  bool counts(Slot q) const { return roles_[q] != Role::kOmitted; }
  // These two bound a quantity over the walks of a length. Stored bins depend on them.
  int Lowest(Slot q, int length) const;
  int Largest(Slot q, int length) const;
  // These two fail if the model knows no weight, or no quantity, of that name.
  absl::StatusOr<Slot> FindWeight(absl::string_view name) const;
  absl::StatusOr<Slot> FindQuantity(absl::string_view name) const;
  // Returns the fixed weights, and 1 for the others. A query that names no weight has these.
  const Weights& fixed_weights() const { return fixed_weights_; }

  // Returns whether it has the paper's quantities on a hypercubic lattice. More is known about such
  // walks: their symmetries, and which bins they can reach.
  bool is_like_the_papers() const;
  // Returns whether its counts obey v + m + h <= n, and its walks have mirror images; see
  // bin_layout.h.
  bool has_simplex_bins() const;
  // Returns whether nothing in it tells the interface from another layer.
  bool is_in_bulk() const;

  // Returns the rule of a query that names none, which is also the rule of a fixed y.
  HeightRule height_rule() const { return options_.height_rule; }
  // Returns whether a query may choose the rule. It may if the model is one of the paper's that
  // counts all of v, m and h, and y is not fixed.
  bool offers_height_rules() const;
  // Returns the rule that a query gets, or why it cannot have the one that it asks for.
  absl::StatusOr<HeightRule> ResolveHeightRule(std::optional<HeightRule> asked) const;
  // Fails unless a weight can have this value at all.
  absl::Status CheckWeight(Slot q, double weight) const;
  // Fails unless a query may ask for this value of a weight.
  absl::Status CheckQueryWeight(Slot q, double weight) const;

  // Two models are the same exactly when this text is. Stores and random streams depend on it.
  std::string Key() const;
  // Returns a name for people, such as "localised-bisolvent (w=6)".
  std::string Title() const;

 private:
  Model() = default;
  absl::Status ReadOptions(const Preset& preset, const ModelDescription& description);
  absl::Status ReadMethod(const Preset& preset, const std::vector<absl::string_view>& words);
  absl::StatusOr<Slot> Find(const char* QuantityDefinition::*letter, absl::string_view kind,
                            absl::string_view name) const;
  absl::Status Fix(const std::string& weight_name, double weight);
  absl::Status OmittedWeightError(Slot q) const;

  std::string name_;
  bool polymer_ = false;
  PolymerOptions options_;
  int interface_dimension_ = 1;
  Quantities quantities_ = kUsualQuantities;
  PerSlot<Role> roles_;
  Weights fixed_weights_ = kUnitWeights;
};

}  // namespace permea

#endif  // PERMEA_CORE_MODEL_MODEL_H_
