// A model's identity: its lattice, its interface, and what it does with each quantity.
#ifndef PERMEA_CORE_MODEL_MODEL_H_
#define PERMEA_CORE_MODEL_MODEL_H_

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/model/quantities.h"

namespace permea {

inline constexpr int kLargestDimension = 4;

// A model as a user names it.
struct ModelDescription {
  std::string name;
  std::optional<int> dimension;            // default 2
  std::optional<int> interface_dimension;  // default dimension - 1
  std::map<std::string, double> fixed;     // by weight name
};

enum class Role {
  kOmitted,  // has weight 1 and is not reported
  kBinned,   // is an axis of the histogram, so a query may choose its weight
  kFixed,    // is weighted during the run, and each bin tallies its moments
};

// Immutable, and valid by construction.
class Model {
 public:
  static absl::StatusOr<Model> Create(const ModelDescription& description);

  const std::string& name() const { return name_; }
  int dimension() const { return dimension_; }
  int interface_dimension() const { return interface_dimension_; }
  // Directed walks are solved exactly and have no histograms.
  bool directed() const { return name_ == "directed"; }

  Role role(Slot q) const { return roles_[q]; }
  // In the order v, m, h.
  std::vector<Slot> WithRole(Role role) const;
  // The quantities that are not omitted, in the order v, m, h.
  std::vector<Slot> Reported() const;
  // The fixed weights, and 1 for the others: also the weights of a query that names none.
  const Weights& fixed_weights() const { return fixed_weights_; }

  // The rule of a query that names none, and the rule of a fixed y.
  HeightRule height_rule() const { return height_rule_; }
  // True for `full`, unless it fixes y.
  bool offers_height_rules() const;
  // The rule that a query gets, or why it cannot have the one that it asks for.
  absl::StatusOr<HeightRule> ResolveHeightRule(std::optional<HeightRule> asked) const;
  // Whether a query may ask for this value of a weight.
  absl::Status CheckQueryWeight(Slot q, double weight) const;

  // Equal exactly when two models are the same. Stores and random streams depend on this text.
  std::string Key() const;
  // For people: "localised-bisolvent (w=6)".
  std::string Title() const;

 private:
  Model() = default;
  absl::Status Fix(const std::string& weight_name, double weight);
  absl::Status OmittedWeightError(Slot q) const;

  std::string name_;
  int dimension_ = 2;
  int interface_dimension_ = 1;
  PerSlot<Role> roles_;
  Weights fixed_weights_ = kUnitWeights;
  HeightRule height_rule_ = HeightRule::kClamped;
};

}  // namespace permea

#endif  // PERMEA_CORE_MODEL_MODEL_H_
