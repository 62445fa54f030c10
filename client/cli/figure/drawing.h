// What all figures share: rows of panels under a title, as a gnuplot script with its data inline.
//
// Our own labels may use gnuplot's enhanced markup. A title, and a label that is marked verbatim,
// may be the user's, and stay text.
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
  bool verbatim = false;  // the label has no markup

  // Returns where gnuplot is to put a value. Its own axes stay linear, because images need that.
  double Position(double value) const;
  // These convert between a value and how far along the axis it lies, from 0 to 1.
  double PartAt(double value) const;
  double ValueAt(double part) const;
};

struct PlanePoint {
  double x = 0;
  double y = 0;
};

// The frame of a panel, and the room around it for labels and colour bars, in inches.
struct PanelShape {
  double width = 0;
  double height = 0;
  double left = 0;
  double right = 0;
  double below = 0;
  double footer = 0;  // under the last row
  int per_row = 0;    // 0 puts all panels in one row
};

// Where the frame of a panel begins, in inches from the page's lower left corner.
PlanePoint PanelOrigin(int index, const PanelShape& shape, const Drawing& drawing);

// Returns how many panels go in a row, so that a figure of many still fits a page.
int PanelsPerRow(int panels);

// Starts a page for `panels` panels.
Drawing StartDrawing(const std::string& title, int panels, const PanelShape& shape);

// Sets the frame, the axes and the heading "(a) ..." for the plot command that follows.
void StartPanel(int index, const PanelShape& shape, const std::string& heading, const Axis& x,
                const Axis& y, Drawing& drawing);

// Returns the distance between tics: 1, 2 or 5 times a power of ten, with at most seven tics in
// `span`.
double RoundStep(double span);

// Returns the room that the tics and the label of a vertical axis need.
double InchesBeside(const Axis& axis);

// Estimates the width of a label in a font of `points`, and errs on the wide side.
double TextInches(const std::string& label, double points, bool verbatim = false);

// Returns a string constant inside which gnuplot substitutes nothing.
std::string GnuplotString(const std::string& text);

// These set a variable in italics. In a formula, that is each letter which stands alone.
std::string WeightLabel(const std::string& name);
std::string FormulaLabel(const std::string& formula);

}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_FIGURE_DRAWING_H_
