#include "core/histogram/geometry.h"

#include <gtest/gtest.h>

#include <set>

#include "core/exact/walk_counts.h"
#include "tests/core/oracle/oracle.h"
#include "tests/core/specimens/specimens.h"

namespace permea {
namespace {

TEST(Geometry, NamesExactlyTheBinsThatEnumerationFills) {
  for (const Model& model : EveryKindOfModel()) {
    const int longest = 14 - 2 * model.dimension();
    const WalkCounts counts = CountWalks(model, longest);
    for (int length = 1; length <= longest; ++length) {
      const BinLayout layout(model, length);
      const Tally tally = ExactTally(model, length, counts);
      layout.ForEach([&](int64_t index, const Counts& bin) {
        EXPECT_EQ(HoldsWalks(model, layout, bin),
                  tally.batches[0].sums[index * ChannelCount(model)] > 0)
            << model.Title() << " n=" << length << " v=" << bin.below
            << " m=" << bin.interface << " h=" << bin.height;
      });
    }
  }
}

TEST(Geometry, NamesExactlyTheValuesThatFixedQuantitiesTakeInEachBin) {
  for (const Model& model : EveryKindOfModel()) {
    const int length = 13 - 2 * model.dimension();
    const BinLayout layout(model, length);
    const WalkCounts counts = CountWalks(model, length);
    for (Slot q : model.WithRole(Role::kFixed)) {
      std::set<std::pair<int64_t, int>> taken;
      for (const auto& [walk, number] : counts) {
        if (walk.length < length || (walk.below > 0 && model.fixed_weights().below == 0)) continue;
        const Counts values = {walk.below, walk.interface,
                               HeightOf(model.height_rule(), walk.distance)};
        taken.emplace(layout.Index(layout.BinOf({walk.below, walk.interface, walk.distance})),
                      values[q]);
      }
      layout.ForEach([&](int64_t index, const Counts& bin) {
        PerSlot<std::optional<int>> fixed;
        for (int value = -2; value <= length + 2; ++value) {
          fixed[q] = value;
          EXPECT_EQ(HoldsWalks(model, layout, bin, fixed), taken.contains({index, value}))
              << model.Title() << " bin " << index << " " << QuantityName(q) << "=" << value;
        }
      });
    }
  }
}

}  // namespace
}  // namespace permea
