#include "core/thermo/phase_label.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "absl/strings/str_cat.h"

namespace permea {
namespace {

// At the localisation transition of directed walks, var(m) / <m>^2 is pi / 2 - 1, or 4 / pi - 1 if
// they end in the interface. In the localised phase it falls as 1 / n.
constexpr double kCriticalVarianceOfTails = 0.57;
constexpr double kCriticalVarianceOfLoops = 0.27;
// A collapsed walk has more than this part of the most contacts that it could have.
constexpr double kCollapsedPartInAPlane = 0.5;
constexpr double kCollapsedPartInSpace = 0.25;

enum class Side { kUnknown, kAbove, kBelow };

// The walks at one point.
class TypicalWalks {
 public:
  TypicalWalks(const Model& model, HeightRule rule, int length, const Answer& answer)
      : model_(model), rule_(rule), length_(length), answer_(answer) {}

  std::string Label() const {
    const bool collapsed = IsCollapsed();
    const bool localised = IsLocalised();
    if (!collapsed && !localised && FollowsTheForce()) return kBallisticName;
    std::string place = localised ? kLocalisedName : DelocalisedName();
    if (!model_.counts(Slot::kContacts)) return place;
    return absl::StrCat(place, place.empty() ? "" : ", ", collapsed ? "collapsed" : "swollen");
  }

 private:
  double Mean(Slot q) const { return length_ * answer_.value[DensityField(q)]; }
  double Variance(Slot q) const { return length_ * answer_.value[CovarianceField(q, q)]; }
  double RelativeVariance(Slot q) const { return Variance(q) / (Mean(q) * Mean(q)); }
  // A free walk has of the order of sqrt(n) vertices in the interface, and about that height.
  bool IsLarge(double count) const { return std::abs(count) > std::sqrt(length_); }

  bool Counts(const QuantityDefinition& quantity) const {
    return std::ranges::any_of(
        kSlots, [&](Slot q) { return model_.counts(q) && &model_.quantity(q) == &quantity; });
  }
  // Under a ceiling, no walk gets far from the interface.
  bool IsConfined() const { return model_.ceiling().value_or(length_) < length_; }
  // Returns the v of a walk that lies wholly on one side: its H below, or its P above.
  double CountOn(Side side) const {
    const int below = model_.sequence().CountH(length_) - (model_.sequence().IsPolar(0) ? 0 : 1);
    return side == Side::kBelow ? below : length_ - below;
  }

  Side PreferredSide() const {
    if (model_.wall() || model_.fixed_weights().below == 0) return Side::kAbove;
    if (!Counts(kVerticesBelow) || std::abs(CountOn(Side::kBelow) - CountOn(Side::kAbove)) <= 1) {
      return Side::kUnknown;
    }
    const auto distance = [&](Side side) { return std::abs(Mean(Slot::kBelow) - CountOn(side)); };
    return distance(Side::kBelow) < distance(Side::kAbove) ? Side::kBelow : Side::kAbove;
  }

  bool IsPulled() const {
    const bool can_sink = rule_ == HeightRule::kSigned && !model_.wall();
    return !IsConfined() &&
           (answer_.weights.height > 1 || (answer_.weights.height < 1 && can_sink));
  }

  // Any force stretches a long walk, unless the solvent on the other side holds it back.
  bool FollowsTheForce() const {
    const Side other = answer_.weights.height > 1 ? Side::kBelow : Side::kAbove;
    return IsPulled() && (rule_ == HeightRule::kAbsolute || PreferredSide() != other);
  }

  // A force that pushes the endpoint to the interface makes a loop of the walk, unless the endpoint
  // can escape to the other side.
  double CriticalRelativeVariance() const {
    const bool trapped = rule_ == HeightRule::kAbsolute || rule_ == HeightRule::kAbove ||
                         PreferredSide() == Side::kAbove;
    const double push = trapped ? std::max(0.0, -std::log(answer_.weights.height)) : 0;
    return std::lerp(kCriticalVarianceOfLoops, kCriticalVarianceOfTails,
                     1 / (1 + push * std::sqrt(length_)));
  }

  // Returns the quantity that shows the walk to be held at the interface, if one does.
  std::optional<Slot> SignOfLocalisation() const {
    if (Counts(kVerticesInInterface) && IsLarge(Mean(Slot::kInterface)) &&
        RelativeVariance(Slot::kInterface) < CriticalRelativeVariance()) {
      return Slot::kInterface;
    }
    // Only at the interface can a copolymer have a v that neither side gives. A free walk loses a
    // little there too.
    const auto [least, most] = std::minmax({CountOn(Side::kAbove), CountOn(Side::kBelow)});
    const double v = Mean(Slot::kBelow);
    if (Counts(kVerticesBelow) && (v > most + 1 || (v < least && IsLarge(least - v))))
      return Slot::kBelow;
    return std::nullopt;
  }

  bool IsLocalised() const {
    const std::optional<Slot> sign = SignOfLocalisation();
    if (IsConfined() || !sign.has_value()) return false;
    // Where a walk is half pulled off, the larger part has the smaller relative variance.
    return !IsPulled() || !IsLarge(Mean(Slot::kHeight)) ||
           RelativeVariance(*sign) < RelativeVariance(Slot::kHeight);
  }

  bool IsCollapsed() const {
    const double part = model_.dimension() == 2 ? kCollapsedPartInAPlane : kCollapsedPartInSpace;
    return answer_.weights.contacts > 1 &&
           Mean(Slot::kContacts) > part * model_.Largest(Slot::kContacts, length_);
  }

  const char* DelocalisedName() const {
    if (IsConfined() || !(Counts(kVerticesBelow) || Counts(kVerticesInInterface))) return "";
    const Side side = PreferredSide();
    if (side == Side::kUnknown) return "delocalised";
    return side == Side::kAbove ? kDelocalisedAboveName : kDelocalisedBelowName;
  }

  const Model& model_;
  HeightRule rule_;
  int length_;
  const Answer& answer_;
};

}  // namespace

std::string PhaseLabel(const Model& model, HeightRule rule, int length, const Answer& answer) {
  if (answer.doubt == Doubt::kNoSamples || answer.doubt == Doubt::kNoWalks) return "";
  return TypicalWalks(model, rule, length, answer).Label();
}

}  // namespace permea
