// What all figures share: a row of panels under a title, as a gnuplot script with its data inline.
//
// A label is ours, and may use gnuplot's enhanced markup. A title may be the user's, and stays
// text.
#ifndef PERMEA_CLIENT_CLI_FIGURE_DRAWING_H_
#define PERMEA_CLIENT_CLI_FIGURE_DRAWING_H_

#include <string>

namespace permea::cli {

// A script that is complete but for its terminal, and the page that it was laid out for.
struct Drawing {
  double width_inches = 0;
  double height_inches = 0;
  std::string script;
};

struct Axis {
  std::string label;
  double low = 0;
  double high = 0;
  bool logarithmic = false;

  // Returns where gnuplot is to put a value. Its own axes stay linear, because images need that.
  double Position(double value) const;
};

// The frame of a panel, and the room around it for labels and colour bars, in inches.
struct PanelShape {
  double width = 0;
  double height = 0;
  double left = 0;
  double right = 0;
  double below = 0;
};

// Starts a page for `panels` panels side by side.
Drawing StartDrawing(const std::string& title, int panels, const PanelShape& shape);

// Sets the frame, the axes and the heading "(a) ..." for the plot command that follows.
void StartPanel(int index, const PanelShape& shape, const std::string& heading, const Axis& x,
                const Axis& y, Drawing& drawing);

// Returns the distance between tics: 1, 2 or 5 times a power of ten, with at most seven tics in
// `span`.
double RoundStep(double span);

// Returns a string constant inside which gnuplot substitutes nothing.
std::string GnuplotString(const std::string& text);

// These set a variable in italics. In a formula, that is each letter which stands alone.
std::string WeightLabel(const std::string& name);
std::string FormulaLabel(const std::string& formula);

}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_FIGURE_DRAWING_H_
