#include "absl/algorithm/container.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "client/cli/commands/commands.h"
#include "client/cli/figure/heat_maps.h"
#include "client/cli/flags/description.h"
#include "client/cli/report/answers.h"
#include "client/cli/report/figure_query.h"
#include "core/base/status_macros.h"

namespace permea::cli {
namespace {

constexpr const char* kUsualDiagramFile = "diagram.png";
constexpr int kPointsPerSide = 151;

absl::StatusOr<HeatMap> MapOf(const v1::Description::Field& field,
                              const std::vector<v1::QueryResponse>& answers) {
  const std::string& quantity = field.name();
  HeatMap map{.label = FormulaLabel(field.printed_label()), .logarithmic = field.logarithmic()};
  for (const v1::QueryResponse& answer : answers) {
    const v1::Column* column = FindColumn(answer, quantity);
    if (column == nullptr) {
      return absl::InvalidArgumentError("this model has no " + quantity + "; vary other weights");
    }
    map.values.insert(map.values.end(), column->values().begin(), column->values().end());
  }
  return map;
}

v1::TraceDirectedBoundariesRequest BoundariesRequest(const FigureQuery& query,
                                                     const v1::QueryResponse& answer) {
  v1::TraceDirectedBoundariesRequest request;
  for (const v1::WeightValues& weight : answer.weights()) {
    (*request.mutable_weights())[weight.name()] = weight.values(0);
  }
  const std::array sides = {request.mutable_vertical(), request.mutable_horizontal()};
  for (size_t i = 0; i < sides.size(); ++i) {
    const WeightAxis& weight = query.axes[i];
    sides[i]->set_name(weight.name);
    sides[i]->set_low(weight.axis.low);
    sides[i]->set_high(weight.axis.high);
    sides[i]->set_logarithmic(weight.axis.logarithmic);
    request.mutable_weights()->erase(weight.name);
  }
  return request;
}

absl::Status AddBoundaries(Service& service, const v1::TraceDirectedBoundariesRequest& request,
                           HeatMaps& figure, FigureFiles& files) {
  PERMEA_ASSIGN_OR_RETURN(
      const v1::TraceDirectedBoundariesResponse response,
      service.Call([&](const Client& client) { return client.TraceDirectedBoundaries(request); }));
  figure.lines_label = "phase boundaries of directed walks";
  std::vector<Row> rows;
  for (const v1::PhaseBoundary& boundary : response.boundaries()) {
    std::vector<PlanePoint>& line = figure.lines.emplace_back();
    for (int i = 0; i < boundary.horizontal_size(); ++i) {
      line.push_back({boundary.horizontal(i), boundary.vertical(i)});
      rows.push_back({uint64_t{figure.lines.size()}, absl::StrJoin(boundary.phases(), "/"),
                      line.back().y, line.back().x});
    }
  }
  PERMEA_ASSIGN_OR_RETURN(const Sink data, files.AddData("-boundaries"));
  return WriteRows(
      Format::kCsv,
      {{"boundary"}, {"phases"}, {request.vertical().name()}, {request.horizontal().name()}}, rows,
      data);
}

absl::Status DrawDiagram(Invocation& invocation) {
  const Arguments& arguments = invocation.arguments;
  PERMEA_ASSIGN_OR_RETURN(
      FigureFiles files,
      FigureFiles::Create(arguments.Text("--output").value_or(kUsualDiagramFile)));
  PERMEA_ASSIGN_OR_RETURN(FigureQuery query, FigureQuery::Read(invocation, 2, kPointsPerSide));
  PERMEA_ASSIGN_OR_RETURN(const int length, ChooseLength(arguments, query.model));
  query.request.add_lengths(length);
  PERMEA_ASSIGN_OR_RETURN(const auto answers,
                          AskAndRecord(invocation.service, query.request, files));

  // The first weight varies slowest in the answers, so it goes up the page.
  const WeightAxis& vertical = query.axes[0];
  const WeightAxis& horizontal = query.axes[1];
  HeatMaps figure{.title = FigureTitle(arguments, query, answers.front()),
                  .x = horizontal.axis,
                  .y = vertical.axis,
                  .columns = static_cast<int>(horizontal.values.size())};
  for (const std::string& quantity :
       {FindWeight(query.description, vertical.name).density_field(),
        FindWeight(query.description, horizontal.name).density_field(),
        std::string("largest_eigenvalue")}) {
    PERMEA_ASSIGN_OR_RETURN(figure.panels.emplace_back(),
                            MapOf(FindField(query.description, quantity), answers));
  }
  for (const v1::QueryResponse& answer : answers) {
    for (int i = 0; i < answer.reliable_size(); ++i)
      figure.reliable.push_back(IsTrusted(answer, i));
  }
  if (arguments.Has("--boundaries")) {
    PERMEA_RETURN_IF_ERROR(AddBoundaries(invocation.service,
                                         BoundariesRequest(query, answers.front()), figure, files));
  }
  if (const int64_t doubtful = absl::c_count(figure.reliable, false); doubtful > 0) {
    Tell(absl::StrFormat("%d of %d points are unreliable, and hatched. The data give the reasons.",
                         doubtful, figure.reliable.size()));
  }
  return Deliver(Draw(figure), files, invocation.format);
}

}  // namespace

Command DiagramCommand() {
  return {
      .name = "diagram",
      .summary = "Draw a phase diagram over two weights",
      .details = R"(The panels are two order parameters and the logarithm of the largest eigenvalue
of the covariance matrix. Unreliable regions are hatched.
X is LOW:HIGH[:COUNT][:log] for an axis, and one value for another weight.
An axis that is left out has a range that shows every phase.
The data are written beside the figure, as a .csv file of the same name.

Examples:
  permea diagram pulled-localised --boundaries
  permea diagram full --length 128 -b 0:4 -w 0.5:6 -y 2 --output cut.pdf
  permea diagram directed --length inf -b 1 --log --output directed.svg)",
      .flags =
          WithFigureFlags({{"--length", "N", "Steps, or inf for directed [the longest kept]"},
                           {"--boundaries", "", "Lay the boundaries of directed walks over it"}},
                          kUsualDiagramFile),
      .run = DrawDiagram};
}

}  // namespace permea::cli
