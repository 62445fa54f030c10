#include "client/cli/figure/legend.h"

#include <algorithm>

#include "absl/strings/str_format.h"

namespace permea::cli {
namespace {

constexpr int kLegendPoints = 9;
constexpr double kLegendRowInches = 0.19;
constexpr double kLegendSampleInches = 0.5;
constexpr const char* kOfAnyColour = "#606060";

}  // namespace

void Legend::Add(const std::string& label, const std::string& style, const std::string& colour) {
  if (label.empty()) return;
  const auto same = std::ranges::find_if(
      entries_, [&](const Entry& entry) { return entry.label == label && entry.style == style; });
  if (same == entries_.end()) {
    entries_.push_back({label, style, colour});
  } else if (same->colour != colour) {
    same->colour = kOfAnyColour;
    std::rotate(same, same + 1, entries_.end());
  }
}

int Legend::Rows(double width_inches) const {
  double widest = 0;
  for (const Entry& entry : entries_) {
    widest = std::max(widest, TextInches(entry.label, kLegendPoints));
  }
  const int columns = std::max(1, static_cast<int>(width_inches / (widest + kLegendSampleInches)));
  return (std::ssize(entries_) + columns - 1) / columns;
}

double Legend::HeightInches(double width_inches) const {
  return entries_.empty() ? 0 : 0.1 + kLegendRowInches * Rows(width_inches);
}

void Legend::Place(PlanePoint top, double width_inches, Drawing& drawing,
                   std::vector<std::string>& layers) const {
  if (entries_.empty()) return;
  absl::StrAppendFormat(
      &drawing.script,
      "set key on at screen %f, screen %f center top maxrows %d font ',%d' samplen 2 spacing 1.2\n",
      top.x / drawing.width_inches, top.y / drawing.height_inches, Rows(width_inches),
      kLegendPoints);
  for (const auto& [label, style, colour] : entries_) {
    layers.push_back(absl::StrFormat("keyentry with %s linecolor '%s' title %s", style, colour,
                                     GnuplotString(label)));
  }
}

}  // namespace permea::cli
