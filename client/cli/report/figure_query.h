// What the commands that draw have in common: their flags, the query behind the figure, its title.
#ifndef PERMEA_CLIENT_CLI_REPORT_FIGURE_QUERY_H_
#define PERMEA_CLIENT_CLI_REPORT_FIGURE_QUERY_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "client/cli/connection/invocation.h"
#include "client/cli/figure/figure_files.h"
#include "client/cli/report/conditions.h"
#include "permea/v1/description.pb.h"
#include "permea/v1/query.pb.h"

namespace permea::cli {

// A weight, the temperature or the force, as a figure varies it.
struct WeightAxis {
  std::string name;
  Axis axis;
  std::vector<double> values;  // ascending
};

struct FigureQuery {
  // `axis_count` variables vary: those given as ranges, then free ones that were not given at all.
  // With one axis, another variable may have a list of values.
  static absl::StatusOr<FigureQuery> Read(Invocation& invocation, int axis_count,
                                          int default_points);

  // Returns what was held in this answer to the request.
  Conditions HeldIn(const v1::QueryResponse& answer) const;

  v1::Description description;
  v1::Model model;
  std::vector<WeightAxis> axes;       // the first varies slowest in the answers
  std::optional<std::string> listed;  // the variable that has a list
  v1::QueryRequest request;           // complete but for its lengths
};

// Returns a command's own flags, with those that FigureQuery and FigureTitle() read, and --output.
std::vector<Flag> WithFigureFlags(std::vector<Flag> own, const std::string& default_output);

// Reads --quantity: the fields that get a panel each.
absl::StatusOr<std::vector<std::string>> ReadPanelQuantities(const Arguments& arguments);
// Fails unless the answers have numbers for each of them.
absl::Status CheckPanelQuantities(const std::vector<v1::QueryResponse>& answers,
                                  const std::vector<std::string>& quantities);

void AddVariable(const std::string& name, const std::vector<double>& values,
                 v1::QueryRequest& request);

// Asks a query on a grid that is small enough to draw. From a server that is too old for
// `with_phases`, the answers come without them.
absl::StatusOr<std::vector<v1::QueryResponse>> AskForFigure(Service& service,
                                                            const v1::QueryRequest& request);
// Writes the answers as the figure's data.
absl::Status RecordAnswers(const std::vector<v1::QueryResponse>& answers, FigureFiles& files);

// Returns --title, or else the model with the length and what is held.
std::string FigureTitle(const Arguments& arguments, const FigureQuery& query,
                        const v1::QueryResponse& answer);

// Returns whether a figure shows a point without a mark. The infinite limit is unreliable only
// exactly on a boundary, where its values are those of one side, which is as a picture should be.
bool IsTrusted(const v1::QueryResponse& answer, int point);

// Draws the figure and prints where its files are.
absl::Status Deliver(const Drawing& drawing, FigureFiles& files, Format format);

}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_REPORT_FIGURE_QUERY_H_
