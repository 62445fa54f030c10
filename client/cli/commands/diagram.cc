#include "absl/algorithm/container.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "client/cli/commands/commands.h"
#include "client/cli/figure/heat_maps.h"
#include "client/cli/flags/description.h"
#include "client/cli/flags/model_flags.h"
#include "client/cli/report/answers.h"
#include "client/cli/report/figure_flags.h"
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

// Returns the order parameter of an axis. If the temperature acts on one weight, it has that
// weight's, which shows the phases better than an energy that includes the work of the force.
std::string OrderParameterOf(const FigureQuery& query, const WeightAxis& axis) {
  const Energies& energies = query.request.energies();
  if (axis.name == "temperature" && energies.size() == 1) {
    const std::string& field =
        FindWeight(query.description, energies.begin()->first).density_field();
    if (!field.empty()) return field;
  }
  return FindWeight(query.description, axis.name).density_field();
}

// Returns the phase at each point. At a finite length it is a label and no measurement, so it is
// taken out of the answers, which become the figure's data.
std::vector<std::string> TakePhases(std::vector<v1::QueryResponse>& answers) {
  std::vector<std::string> phases;
  for (v1::QueryResponse& answer : answers) {
    phases.insert(phases.end(), answer.phases().begin(), answer.phases().end());
    if (answer.length() != kInfiniteLength) answer.clear_phases();
  }
  return phases;
}

absl::Status AddBoundaries(Service& service, const FigureQuery& query, const Conditions& conditions,
                           HeatMaps& figure, FigureFiles& files) {
  v1::TraceDirectedBoundariesRequest request = conditions.DirectedPlane();
  *request.mutable_vertical() = DirectedAxis(query.axes[0].name, query.axes[0].axis);
  *request.mutable_horizontal() = DirectedAxis(query.axes[1].name, query.axes[1].axis);
  PERMEA_ASSIGN_OR_RETURN(
      const v1::TraceDirectedBoundariesResponse response,
      service.Call([&](const Client& client) { return client.TraceDirectedBoundaries(request); }));
  std::vector<Row> rows;
  for (const v1::PhaseBoundary& boundary : response.boundaries()) {
    figure.lines.push_back({DirectedBoundaryLabel(boundary), /*dashed=*/!boundary.first_order()});
    std::vector<PlanePoint>& line = figure.lines.back().points;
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
  PERMEA_ASSIGN_OR_RETURN(std::vector<std::string> quantities, ReadPanelQuantities(arguments));
  PERMEA_ASSIGN_OR_RETURN(FigureQuery query, FigureQuery::Read(invocation, 2, kPointsPerSide));
  PERMEA_ASSIGN_OR_RETURN(const int length, ChooseLength(arguments, query.model));
  query.request.add_lengths(length);
  query.request.set_with_phases(!arguments.Has("--no-phases"));
  PERMEA_ASSIGN_OR_RETURN(auto answers, AskForFigure(invocation.service, query.request));
  PERMEA_RETURN_IF_ERROR(CheckPanelQuantities(answers, quantities));

  // The first variable varies slowest in the answers, so it goes up the page.
  HeatMaps figure{.title = FigureTitle(arguments, query, answers.front()),
                  .x = query.axes[1].axis,
                  .y = query.axes[0].axis,
                  .columns = static_cast<int>(query.axes[1].values.size())};
  if (query.request.with_phases()) {
    figure.phases = TakePhases(answers);
    if (figure.phases.empty()) TellOfUnnamedPhases();
  }
  PERMEA_RETURN_IF_ERROR(RecordAnswers(answers, files));
  if (quantities.empty()) {
    quantities = {OrderParameterOf(query, query.axes[0]), OrderParameterOf(query, query.axes[1]),
                  "largest_eigenvalue"};
  }
  for (const std::string& quantity : quantities) {
    PERMEA_ASSIGN_OR_RETURN(figure.panels.emplace_back(),
                            MapOf(FindField(query.description, quantity), answers));
  }
  for (const v1::QueryResponse& answer : answers) {
    for (int i = 0; i < answer.reliable_size(); ++i)
      figure.reliable.push_back(IsTrusted(answer, i));
  }
  if (arguments.Has("--boundaries")) {
    PERMEA_RETURN_IF_ERROR(
        AddBoundaries(invocation.service, query, query.HeldIn(answers.front()), figure, files));
  }
  PERMEA_RETURN_IF_ERROR(Restyle(arguments, figure));
  if (const int64_t doubtful = absl::c_count(figure.reliable, false); doubtful > 0) {
    Tell(absl::StrFormat("%d of %d points are unreliable, and hatched. The data give the reasons.",
                         doubtful, figure.reliable.size()));
  }
  return Deliver(Draw(figure), files, invocation.format);
}

}  // namespace

Command DiagramCommand() {
  std::vector<Flag> flags =
      WithFigureFlags({{"--length", "N", "Steps, or inf for directed [the longest kept]"},
                       {"--quantity", "NAME,...", "Fields of permea query, a panel each"}},
                      kUsualDiagramFile);
  std::ranges::move(PlaneFlags(), std::back_inserter(flags));
  return {
      .name = "diagram",
      .summary = "Draw a phase diagram over two weights, or force and temperature",
      .details = R"(The panels are two order parameters and the logarithm of the largest eigenvalue
of the covariance matrix. Phases are named, and unreliable regions are hatched.
X is LOW:HIGH[:COUNT][:log] for an axis, and one value for anything else.
An axis that is left out has a range that shows every phase.
The data are written beside the figure, as a .csv file of the same name.

Examples:
  permea diagram pulled-localised --boundaries
  permea diagram pulled-localised -T 0.4:2 --force 0:3 --energy w=-1
  permea diagram full --length 128 -b 0:4 -w 0.5:6 -y 2 --output cut.pdf
  permea diagram directed --length inf -b 1 --log --output directed.svg)",
      .flags = std::move(flags),
      .run = DrawDiagram};
}

}  // namespace permea::cli
