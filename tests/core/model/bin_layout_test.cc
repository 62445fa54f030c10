#include "core/model/bin_layout.h"

#include <gtest/gtest.h>

#include <random>

#include "tests/core/specimens/specimens.h"

namespace permea {
namespace {

TEST(BinLayout, NumbersItsBinsInOrderWithoutGaps) {
  for (const Model& model : EveryKindOfModel()) {
    for (int length : {1, 2, 7, 12}) {
      SCOPED_TRACE(model.Title() + " at " + std::to_string(length));
      const BinLayout layout(model, length);
      int64_t count = 0;
      layout.ForEach([&](int64_t index, const Counts& bin) {
        EXPECT_EQ(index, count++);
        EXPECT_TRUE(layout.Contains(bin));
        EXPECT_EQ(layout.Index(bin), index);
      });
      EXPECT_EQ(count, layout.size());
    }
  }
}

TEST(BinLayout, HasABinForEveryWalk) {
  std::mt19937 random(1);
  for (const Model& model : EveryKindOfModel()) {
    for (int trial = 0; trial < 50; ++trial) {
      Counts walk;
      for (int length = 1; length <= 40; ++length) {
        walk.height += static_cast<int>(random() % 3) - 1;
        walk.below += walk.height < 0;
        walk.interface += walk.height == 0;
        const BinLayout layout(model, length);
        ASSERT_TRUE(layout.Contains(layout.BinOf(walk))) << model.Title();
      }
    }
  }
}

TEST(BinLayout, FoldsAWalkAndItsMirrorImageTogether) {
  const BinLayout layout(ModelNamed("full"), 10);
  EXPECT_EQ(layout.BinOf({5, 2, -3}), (Counts{3, 2, 3}));
  EXPECT_EQ(layout.BinOf({3, 2, 3}), (Counts{3, 2, 3}));
  EXPECT_EQ(layout.BinOf({6, 2, 0}), layout.BinOf({2, 2, 0}));
  EXPECT_EQ(BinLayout(ModelNamed("full"), 128).size(), 129 * 130 * 131 / 6);
}

}  // namespace
}  // namespace permea
