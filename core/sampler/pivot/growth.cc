#include "core/sampler/pivot/growth.h"

#include <vector>

#include "core/sampler/pivot/offsets.h"

namespace permea {
namespace {

// Blocks up to this level are drawn anew until their halves fit, which is exact.
constexpr int kExactLevels = 6;
// The pivots about a joint, for each square of its level.
constexpr int kPivotsToForget = 3;

class Growth {
 public:
  Growth(RandomStream& random, const StopFlag& stop, WalkTree& tree)
      : random_(random), stop_(stop), tree_(tree) {}

  void Grow(int first, int level) {
    if (level == 0 || stop_) return;
    const int joint = first + (1 << (level - 1));
    if (joint >= tree_.length()) {
      Grow(first, level - 1);
      tree_.Pivot(first, tree_.turns()[first], level);
    } else if (level <= kExactLevels) {
      do {
        Grow(first, level - 1);
        Grow(joint, level - 1);
      } while (!TryPivot(joint, level) && !stop_);
    } else {
      Grow(first, level - 1);
      Grow(joint, level - 1);
      while (!TryPivot(joint, level) && !stop_) TryPivot(StepNear(joint, level), level - 1);
      for (int i = 0; i < kPivotsToForget * level * level; ++i) {
        TryPivot(StepNear(joint, level), level);
      }
    }
  }

 private:
  int StepNear(int joint, int level) {
    RandomBits bits(random_.Next());
    return joint + DrawOffset(level - 1, bits);
  }

  bool TryPivot(int step, int level) {
    const int turn = RandomBits(random_.Next()).Below(tree_.choices().count_onward());
    if (step >= tree_.length() || !tree_.Fits(step, turn, level)) return false;
    tree_.Pivot(step, turn, level);
    return true;
  }

  RandomStream& random_;
  const StopFlag& stop_;
  WalkTree& tree_;
};

}  // namespace

void GrowWalk(int length, RandomStream& random, const StopFlag& stop, WalkTree& tree) {
  tree.Load(std::vector<uint16_t>(length));
  Growth(random, stop, tree).Grow(0, tree.levels());
  tree.Pivot(0, RandomBits(random.Next()).Below(tree.choices().count()), tree.levels());
}

}  // namespace permea
