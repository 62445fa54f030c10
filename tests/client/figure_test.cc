#include "client/cli/figure/figure_files.h"
#include "client/cli/figure/heat_maps.h"
#include "client/cli/figure/line_plots.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "tests/scratch_folder.h"

namespace permea::cli {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Not;

std::string Svg(const Drawing& drawing) {
  const ScratchFolder folder;
  EXPECT_EQ(FigureFiles::Create(folder / "figure.svg")->Commit(drawing), absl::OkStatus());
  return folder.Read("figure.svg");
}

HeatMaps SmallMaps() {
  return {.x = {"x", 1, 2},
          .y = {"y", 0.01, 100, true},
          .columns = 2,
          .panels = {{"flat", {1, 1, 1, 1}}, {"zeros", {0, 0, 0, 2}, true}},
          .reliable = {true, true, true, true}};
}

TEST(Figures, NameUnreliablePointsOnlyIfThereAreAny) {
  HeatMaps maps = SmallMaps();
  EXPECT_THAT(Svg(Draw(maps)), Not(HasSubstr("unreliable")));
  maps.reliable[1] = false;
  EXPECT_THAT(Svg(Draw(maps)), HasSubstr("unreliable"));
  maps.reliable.assign(4, false);
  EXPECT_THAT(Svg(Draw(maps)), HasSubstr("unreliable"));
}

TEST(Figures, ShowATitleAsItWasWritten) {
  HeatMaps maps = SmallMaps();
  maps.title = R"('Ann's' "run_2" `date` @home #1 x^2 100% a\nb \101 \)";
  EXPECT_THAT(Svg(Draw(maps)), HasSubstr(maps.title));
}

TEST(Figures, SwapValuesAndLinesWithTheAxes) {
  const HeatMaps swapped = WithAxesSwapped({.x = {"x", 1, 3},
                                            .y = {"y", 10, 20},
                                            .columns = 3,
                                            .panels = {{"x + y", {11, 12, 13, 21, 22, 23}}},
                                            .reliable = {true, false, true, true, true, true},
                                            .lines = {{.points = {{2, 15}}}}});
  EXPECT_EQ(swapped.x.label, "y");
  EXPECT_EQ(swapped.columns, 2);
  EXPECT_THAT(swapped.panels[0].values, ElementsAre(11, 21, 12, 22, 13, 23));
  EXPECT_THAT(swapped.reliable, ElementsAre(true, true, false, true, true, true));
  EXPECT_EQ(swapped.lines[0].points[0].x, 15);
}

TEST(Figures, DrawEveryStyleOfSeriesEvenIfEmpty) {
  const std::vector<Series::Point> points = {{1, {1, 2}}, {10, {3, 0.1}}, {100, {9, 1}, false}};
  const LinePlot plot{.x = {"n", 1, 100, true},
                      .y = {.label = "u", .logarithmic = true},
                      .series = {{"banded", Series::Style::kBand, points},
                                 {"marked", Series::Style::kPoints, points},
                                 {"fitted", Series::Style::kFit, points},
                                 {"empty", Series::Style::kBand, {}}}};
  EXPECT_THAT(Svg(Draw("", {plot})),
              ::testing::AllOf(HasSubstr("banded"), HasSubstr("marked"), HasSubstr("fitted")));
}

TEST(Figures, LeaveNoFileIfGnuplotFails) {
  const ScratchFolder folder;
  {
    absl::StatusOr<FigureFiles> files = FigureFiles::Create(folder / "figure.png");
    ASSERT_TRUE(files->AddData().ok());
    EXPECT_FALSE(files->Commit({4, 3, "plot x\nno such command\n"}).ok());
  }
  EXPECT_TRUE(std::filesystem::is_empty(folder.path()));
}

}  // namespace
}  // namespace permea::cli
