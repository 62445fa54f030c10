// What the commands that draw have in common: their flags, the query behind the figure, its title.
#ifndef PERMEA_CLIENT_CLI_REPORT_FIGURE_QUERY_H_
#define PERMEA_CLIENT_CLI_REPORT_FIGURE_QUERY_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "client/cli/connection/invocation.h"
#include "client/cli/figure/figure_files.h"
#include "permea/v1/description.pb.h"
#include "permea/v1/query.pb.h"

namespace permea::cli {

// A weight that a figure varies.
struct WeightAxis {
  std::string name;
  Axis axis;
  std::vector<double> values;  // ascending
};

struct FigureQuery {
  // `axis_count` weights vary: those given as ranges, then free ones that were not given at all.
  static absl::StatusOr<FigureQuery> Read(Invocation& invocation, int axis_count,
                                          int default_points);

  v1::Description description;
  v1::Model model;
  std::vector<WeightAxis> axes;  // the first varies slowest in the answers
  v1::QueryRequest request;      // complete but for its lengths
};

// Returns a command's own flags, with those that FigureQuery and FigureTitle() read, and --output.
std::vector<Flag> WithFigureFlags(std::vector<Flag> own, const std::string& default_output);

// Asks the query, and writes all that comes back as the figure's data.
absl::StatusOr<std::vector<v1::QueryResponse>> AskAndRecord(Service& service,
                                                            const v1::QueryRequest& request,
                                                            FigureFiles& files);

// Returns --title, or else the model with the length and the weights that do not vary.
std::string FigureTitle(const Arguments& arguments, const FigureQuery& query,
                        const v1::QueryResponse& answer);

// Returns whether a figure shows a point without a mark. The infinite limit is unreliable only
// exactly on a boundary, where its values are those of one side, which is as a picture should be.
bool IsTrusted(const v1::QueryResponse& answer, int point);

// Draws the figure and prints where its files are.
absl::Status Deliver(const Drawing& drawing, FigureFiles& files, Format format);

}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_REPORT_FIGURE_QUERY_H_
