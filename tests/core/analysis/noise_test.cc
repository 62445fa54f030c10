// The errors of the whole chain, on directed walks with noise of a known kind.

#include <cmath>

#include "absl/algorithm/container.h"
#include "gmock/gmock.h"
#include "tests/core/analysis/lines.h"

namespace permea {
namespace {

using ::testing::AllOf;
using ::testing::Gt;
using ::testing::HasSubstr;
using ::testing::Lt;

constexpr WeightRange kRange = {1.5, 3};
constexpr int kSeeds = 40;

Slice Adsorption() { return Remembering(DirectedLine(Slot::kInterface, {0, 1, 1}, 512)); }

// Gives each length's replicates another order. Every single error stays as it was, but lengths
// seem independent.
Slice Decorrelated(const Slice& slice) {
  Slice shuffled = slice;
  shuffled.read = [slice](const std::vector<double>& weights, const StopFlag& stop) {
    absl::StatusOr<Slice::Answers> answers = slice.read(weights, stop);
    for (size_t i = 0; i < answers->size(); ++i) {
      for (ReplicatedAnswer& read : (*answers)[i]) {
        absl::c_rotate(read.replicates, read.replicates.begin() + i % kMostReplicates);
      }
    }
    return answers;
  };
  return shuffled;
}

class RootMeanSquare {
 public:
  void Add(double x) {
    squares_ += x * x;
    ++count_;
  }
  double value() const { return std::sqrt(squares_ / count_); }

 private:
  double squares_ = 0;
  int count_ = 0;
};

// The RMS of 40 pulls leaves 0.55 to 1.6 by chance in about 1 set of seeds in 20,000.
TEST(NoisyAnalysis, StatisticalErrorsOfCrossingsAndPeaksAreHonest) {
  const Slice exact = Adsorption();
  const CriticalAnalysis truth = Analysed(exact, kRange);
  const std::vector<std::pair<std::string, std::string>> names = {
      {"w_c", "crossings"}, {"phi_m", "crossings"}, {"w_c", "peaks_variance_m"}};
  std::vector<RootMeanSquare> pulls(names.size());
  for (int seed = 1; seed <= kSeeds; ++seed) {
    const CriticalAnalysis noisy = Analysed(WithNoise(exact, 1e-3, seed), kRange);
    for (size_t i = 0; i < names.size(); ++i) {
      const auto& [quantity, method] = names[i];
      const Finding::Point& point = FindingOf(noisy, quantity, method).points.back();
      ASSERT_EQ(point.length, 512);
      pulls[i].Add((point.value - FindingOf(truth, quantity, method).points.back().value) /
                   point.error);
    }
  }
  for (const RootMeanSquare& pull : pulls) EXPECT_THAT(pull.value(), AllOf(Gt(0.55), Lt(1.6)));
}

// Whole errors are wider than standard ones, so this fails by chance for fewer than 1 set of seeds
// in 10,000.
TEST(NoisyAnalysis, WholeErrorsCoverTheLimit) {
  const Slice exact = Adsorption();
  RootMeanSquare weight;
  RootMeanSquare exponent;
  const auto add = [](const Finding& finding, double truth, RootMeanSquare& pulls) {
    ASSERT_TRUE(Covers(finding, truth, 0.1, 6));
    pulls.Add((finding.estimate->value - truth) / finding.estimate->total_error());
  };
  for (int seed = 1; seed <= kSeeds; ++seed) {
    const CriticalAnalysis noisy = Analysed(WithNoise(exact, 5e-4, seed), kRange);
    add(FindingOf(noisy, "w_c", "crossings"), 2, weight);
    add(FindingOf(noisy, "phi_m", "crossings"), 0.5, exponent);
  }
  EXPECT_THAT(weight.value(), AllOf(Gt(0.2), Lt(1.6)));
  EXPECT_THAT(exponent.value(), AllOf(Gt(0.2), Lt(1.6)));
}

// Shows that the tests above would notice an analysis that took the lengths as independent.
TEST(NoisyAnalysis, ErrorsDependOnTheCorrelationOfLengths) {
  const Slice noisy = WithNoise(Adsorption(), 1e-3, 1);
  const CriticalAnalysis right = Analysed(noisy, kRange);
  const CriticalAnalysis wrong = Analysed(Decorrelated(noisy), kRange);
  const auto error = [](const CriticalAnalysis& analysis) {
    return FindingOf(analysis, "phi_m", "crossings").points.back().error;
  };
  EXPECT_GT(error(wrong), 1.5 * error(right));
}

TEST(NoisyAnalysis, GivesNoNumberWhenNoiseHidesEverything) {
  const Slice exact = Adsorption();
  for (int seed = 1; seed <= 5; ++seed) {
    const CriticalAnalysis analysis = Analysed(WithNoise(exact, 5, seed), {1.9, 2.3});
    for (const Finding& finding : analysis.findings) {
      EXPECT_FALSE(finding.estimate.has_value()) << finding.method << ", seed " << seed;
    }
    EXPECT_THAT(analysis.findings[analysis.preferred].reason, HasSubstr("run"));
  }
}

TEST(NoisyAnalysis, UsesNoAnswerThatIsUnreliable) {
  Slice doubtful = Adsorption();
  doubtful.read = [exact = doubtful](const std::vector<double>& weights, const StopFlag& stop) {
    absl::StatusOr<Slice::Answers> answers = exact.read(weights, stop);
    for (std::vector<ReplicatedAnswer>& at_length : *answers) {
      for (ReplicatedAnswer& read : at_length) {
        if (read.answer.weights.interface > 1.9) read.answer.doubt = Doubt::kFewSamples;
      }
    }
    return answers;
  };
  const CriticalAnalysis analysis = Analysed(doubtful, kRange);
  for (const Finding& finding : analysis.findings) EXPECT_FALSE(finding.estimate.has_value());
  EXPECT_THAT(analysis.findings[analysis.preferred].reason, HasSubstr("not reliable"));
  ASSERT_FALSE(analysis.exponent_curves.empty());
  for (const ExponentCurve& curve : analysis.exponent_curves) {
    EXPECT_LE(curve.points.back().weight, 1.9);
  }
}

}  // namespace
}  // namespace permea
