#include "core/histogram/geometry.h"

#include <gtest/gtest.h>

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

}  // namespace
}  // namespace permea
