// The legend of a panel or of a figure, in as many columns as there is room for.
#ifndef PERMEA_CLIENT_CLI_FIGURE_LEGEND_H_
#define PERMEA_CLIENT_CLI_FIGURE_LEGEND_H_

#include <string>
#include <vector>

#include "client/cli/figure/drawing.h"

namespace permea::cli {

class Legend {
 public:
  // `style` is what follows "with" in gnuplot. An empty label adds nothing. A label that comes
  // again in the same style has one entry, which is grey, and moves to the end, if the colours
  // differ.
  void Add(const std::string& label, const std::string& style, const std::string& colour);

  // Returns the room that it needs, if it may be `width_inches` wide.
  double HeightInches(double width_inches) const;

  // Hangs it from the point `top`, in inches, and adds its entries to the layers of the next plot.
  void Place(PlanePoint top, double width_inches, Drawing& drawing,
             std::vector<std::string>& layers) const;

 private:
  struct Entry {
    std::string label;
    std::string style;
    std::string colour;
  };

  int Rows(double width_inches) const;

  std::vector<Entry> entries_;
};

}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_FIGURE_LEGEND_H_
