#include "client/cli/report/figure_flags.h"

#include "absl/strings/str_cat.h"
#include "client/cli/output/sink.h"
#include "core/base/status_macros.h"

namespace permea::cli {
namespace {

absl::Status Relabel(const Arguments& arguments, const std::string& flag,
                     const std::vector<Axis*>& axes) {
  const std::vector<std::string> labels = arguments.Words(flag);
  if (labels.empty()) return absl::OkStatus();
  if (labels.size() > 1 && labels.size() != axes.size()) {
    return absl::InvalidArgumentError(absl::StrCat(
        flag, " is given ", labels.size(), " times; give it once",
        axes.size() > 1 ? absl::StrCat(", or once for each of the ", axes.size(), " panels") : ""));
  }
  for (size_t i = 0; i < axes.size(); ++i) {
    axes[i]->label = labels[i % labels.size()];
    axes[i]->verbatim = true;
  }
  return absl::OkStatus();
}

}  // namespace

std::vector<Flag> TextFlags() {
  return {{"--title", "TEXT", "Replace the title", kFigureHeading},
          {"--x-label", "TEXT", "Replace the label of the horizontal axis", kFigureHeading},
          {"--y-label", "TEXT", "Replace the label of the vertical axis", kFigureHeading}};
}

std::vector<Flag> PlaneFlags() {
  return {{"--boundaries", "", "Lay the boundaries of directed walks over it", kFigureHeading},
          {"--swap-axes", "", "Exchange the two axes", kFigureHeading},
          {"--no-phases", "", "Leave out the names of the phases", kFigureHeading}};
}

absl::Status Restyle(const Arguments& arguments, HeatMaps& figure) {
  if (arguments.Has("--swap-axes")) figure = WithAxesSwapped(std::move(figure));
  PERMEA_RETURN_IF_ERROR(Relabel(arguments, "--x-label", {&figure.x}));
  return Relabel(arguments, "--y-label", {&figure.y});
}

absl::Status Restyle(const Arguments& arguments, std::vector<LinePlot>& panels) {
  // Under one label, panels would no longer say what each shows.
  const bool label_is_shared = panels.size() > 1 && arguments.Words("--y-label").size() == 1;
  std::vector<Axis*> horizontal;
  std::vector<Axis*> vertical;
  for (LinePlot& plot : panels) {
    plot.swapped = arguments.Has("--swap-axes");
    horizontal.push_back(plot.swapped ? &plot.y : &plot.x);
    vertical.push_back(plot.swapped ? &plot.x : &plot.y);
    if (label_is_shared && plot.heading.empty()) plot.heading = plot.y.label;
  }
  PERMEA_RETURN_IF_ERROR(Relabel(arguments, "--x-label", horizontal));
  return Relabel(arguments, "--y-label", vertical);
}

void TellOfUnnamedPhases() {
  Tell("The phases are not labelled, because the server is too old to name them.");
}

}  // namespace permea::cli
