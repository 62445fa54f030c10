#include "core/model/combinations.h"

#include <algorithm>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/model/pivoting.h"

namespace permea {
namespace {

absl::Status CheckInterface(const Model& model) {
  if (model.has_sides()) return absl::OkStatus();
  const int dimension = model.dimension();
  const int interface = model.interface_dimension();
  const int lowest = model.lattice().IsHypercubic() ? 1 : dimension - 1;
  if (interface < lowest || interface >= dimension) {
    return absl::InvalidArgumentError(absl::StrCat(
        "an interface of dimension ", interface, " does not fit the ", model.lattice().name,
        " lattice; use an interface dimension from ", lowest, " to ", dimension - 1));
  }
  const auto needs_sides = [&](Slot q) { return model.quantity(q).DependsOnSide(); };
  if (!model.wall() && !model.ceiling() && std::ranges::none_of(model.Reported(), needs_sides)) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(
      absl::StrCat("an interface of dimension ", interface, " does not divide ", dimension,
                   " dimensions, so there is no \"below\" and no height for ", model.Title(), "; ",
                   model.is_polymer() ? "leave out b, y, the wall and the ceiling"
                                      : "use the model localisation",
                   ", or use interface dimension ", dimension - 1));
}

}  // namespace

absl::Status CheckCombination(const Model& model) {
  PERMEA_RETURN_IF_ERROR(CheckInterface(model));
  const std::string& letters = model.sequence().letters();
  const bool has_h = letters.empty() || absl::StrContains(letters, 'H');
  const bool has_p = absl::StrContains(letters, 'P');
  const bool no_room_above = model.ceiling() == 0;
  const bool v_can_count = (has_h && !model.wall()) || (has_p && !no_room_above);
  const std::pair<bool, const char*> faults[] = {
      {model.pivoted() && !CanBePivoted(model),
       "the method pivot takes only the model localisation, with or without the option size, and "
       "with w not fixed; use that, with a focus on the w that you want, or leave the method out"},
      {model.WithRole(Role::kBinned).size() > kMostAxes,
       "at most three weights can vary, since each multiplies the bins by about the length; fix "
       "the others"},
      {model.lattice().alternates && model.counts(Slot::kTurns),
       "a walk on the honeycomb lattice turns at every vertex, so k has no effect; leave k out, or "
       "use another lattice"},
      {model.trails() && !letters.empty(),
       "trails take no sequence, since one vertex could then have two letters; leave one of the "
       "two out"},
      {!letters.empty() && !model.counts(Slot::kBelow) && !model.counts(Slot::kContacts),
       "a sequence acts only through b and u; vary or fix one of them, or leave the sequence out"},
      {!has_h && model.counts(Slot::kContacts),
       "only contacts of two H count, and the sequence has no H; leave u out"},
      {model.wall() && no_room_above && !model.lattice().HasLevelStep(),
       "every step on this lattice changes the layer, so no walk fits between the wall and a "
       "ceiling of 0; raise the ceiling"},
      {model.counts(Slot::kBelow) && model.fixed_weights().below != 0 && !v_can_count,
       "the wall or the ceiling keeps every vertex out of the solvent that b weighs, so b has no "
       "effect; leave one of them out"},
      {model.counts(Slot::kHeight) &&
           model.Lowest(Slot::kHeight, 1) == model.Largest(Slot::kHeight, 1),
       "under a ceiling of 0 the height is always 0, so y has no effect; leave y out, or raise the "
       "ceiling"},
      {!model.counts(Slot::kHeight) && model.height_rule() != HeightRule::kClamped,
       "a height rule acts only through y; vary or fix y, or leave the rule out"},
  };
  for (const auto& [found, message] : faults) {
    if (found) return absl::InvalidArgumentError(message);
  }
  return absl::OkStatus();
}

}  // namespace permea
