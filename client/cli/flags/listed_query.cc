#include "client/cli/flags/listed_query.h"

#include <algorithm>
#include <numeric>
#include <set>

#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "client/cli/flags/description.h"
#include "client/cli/flags/input_file.h"
#include "client/cli/flags/model_flags.h"
#include "client/cli/flags/thermal_flags.h"
#include "client/cli/input/values.h"
#include "core/base/status_macros.h"

namespace permea::cli {
namespace {

// With four weights, such a request takes 2 MiB.
constexpr size_t kPointsPerRequest = 1 << 16;
// The service answers a grid far faster than a list. From this many points on, it pays to send each
// row's grid as a request of its own.
constexpr double kLargeGrid = 64;

bool IsThermal(const std::string& name) { return name == "temperature" || name == "force"; }

// Every table of `permea query` has this column.
constexpr char kMarkOfAnAnswer[] = "reliable";

// In a table of weights, a column T or force may well be a mere label. So without any flag of a
// temperature, they count only if they stand alone, or if they are the two that y follows from.
void LeaveThermalLabels(TableHeader& header) {
  std::set<std::string> names;
  for (const TableHeader::Weight& weight : header.weights) names.insert(weight.name);
  const bool give_y = absl::c_count_if(names, IsThermal) == 2 && !names.contains("y") &&
                      !absl::c_linear_search(header.names, kMarkOfAnAnswer);
  if (give_y || (!header.commented && absl::c_all_of(names, IsThermal))) return;
  std::erase_if(header.weights, [](const auto& weight) { return IsThermal(weight.name); });
}

// An answer has the temperature, and also the weights that followed from it. To ask it again, those
// are left. Its force is 0 throughout if none was given, and then its y counts instead.
void LeaveDerivedWeights(const v1::QueryRequest& grid, PointsFile& file) {
  if (!file.weights.contains("temperature") || !file.weights.contains("force") ||
      !absl::c_linear_search(file.other_columns, kMarkOfAnAnswer)) {
    return;
  }
  const bool pulled = absl::c_any_of(file.weights.at("force"), [](double f) { return f != 0; });
  std::set<std::string> derived = {pulled ? "y" : "force"};
  for (const auto& [name, energy] : grid.energies()) {
    if (!IsThermal(name)) derived.insert(name);
  }
  for (const std::string& name : derived) {
    if (file.weights.erase(name) > 0) file.other_columns.insert(file.other_columns.begin(), name);
  }
}

bool HasThermalFlags(const v1::QueryRequest& grid) {
  return !grid.energies().empty() || absl::c_any_of(grid.weights(), [](const auto& weight) {
    return IsThermal(weight.name());
  });
}

absl::StatusOr<PointsFile> ReadPointsAt(const std::string& path, const v1::QueryRequest& grid) {
  PERMEA_ASSIGN_OR_RETURN(TextLines::Source source, OpenInput(path));
  // The first preset's weights are read for every model, so that one which omits them refuses any
  // value but 1. Another letter may well name something else in a table for the paper's models.
  const auto& common = OwnDescription().presets(0).weights();
  const auto& own = PresetOf(grid.model()).weights();
  std::vector<std::string> names;
  for (const std::string& name : VariableNames()) {
    if (absl::c_linear_search(common, name) || absl::c_linear_search(own, name) || IsThermal(name))
      names.push_back(name);
  }
  PERMEA_ASSIGN_OR_RETURN(PointsFile file,
                          ReadPointsFile(std::move(source), names,
                                         HasThermalFlags(grid) ? nullptr : LeaveThermalLabels));
  LeaveDerivedWeights(grid, file);
  return file;
}

// A misspelt weight would otherwise be 1 without a word.
void TellOfOtherColumns(const std::string& name, const PointsFile& file) {
  constexpr size_t kMostNamed = 4;
  std::vector<std::string> others;
  for (const std::string& column : file.other_columns) {
    if (others.size() == kMostNamed) {
      others.push_back(absl::StrCat("and ", file.other_columns.size() - kMostNamed, " more"));
      break;
    }
    others.push_back(Quoted(column));
  }
  if (others.empty()) return;
  std::vector<std::string> weights;
  weights.reserve(file.weights.size());
  for (const auto& [weight, values] : file.weights) weights.push_back(weight);
  Tell(absl::StrCat("Reading ", absl::StrJoin(weights, ", "), " from ", name, ", and not ",
                    absl::StrJoin(others, ", "), "."));
}

double GridSize(const v1::QueryRequest& grid) {
  double size = 1;
  for (const v1::WeightValues& weight : grid.weights()) size *= weight.values_size();
  return size;
}

// Returns the grid without its weights, and with only the ends of its temperatures and forces.
v1::QueryRequest BareGrid(const v1::QueryRequest& grid) {
  v1::QueryRequest bare = grid;
  bare.clear_weights();
  for (const v1::WeightValues& variable : grid.weights()) {
    if (!IsThermal(variable.name())) continue;
    v1::WeightValues& ends = *bare.add_weights();
    ends.set_name(variable.name());
    ends.add_values(*absl::c_min_element(variable.values()));
    ends.add_values(*absl::c_max_element(variable.values()));
  }
  return bare;
}

// The service checks a whole request before its first answer, so there is no need to hear more.
absl::Status TryRequest(Service& service, const v1::QueryRequest& request) {
  bool answered = false;
  const absl::Status status = service.Call([&](const Client& client) {
    return client.Query(request, [&](const v1::QueryResponse&) {
      answered = true;
      return absl::CancelledError();
    });
  });
  return answered ? absl::OkStatus() : status;
}

}  // namespace

absl::StatusOr<ListedQuery> ListedQuery::Read(const std::string& path,
                                              const v1::QueryRequest& grid) {
  std::string name = path == "-" ? "standard input" : Quoted(path);
  absl::StatusOr<PointsFile> file = ReadPointsAt(path, grid);
  if (!file.ok()) {
    return absl::Status(file.status().code(), absl::StrCat(name, ": ", file.status().message()));
  }
  for (const v1::WeightValues& weight : grid.weights()) {
    if (!file->weights.contains(weight.name())) continue;
    return absl::InvalidArgumentError(
        absl::StrCat("both ", FlagOfVariable(weight.name()), " and a column of ", name, " give ",
                     weight.name(), "; leave out the flag, or rename the column"));
  }
  TellOfOtherColumns(name, *file);
  return ListedQuery(std::move(name), *std::move(file));
}

// Returns the rows with the extreme values of each weight. Checking those suffices, since a weight
// may take a range of values, perhaps with 0 beside it. The force counts in its ratio to T.
std::vector<size_t> ListedQuery::ExtremeRows() const {
  std::set<size_t> rows;
  const auto add_extremes = [&](const std::vector<double>& values) {
    const auto zero_last = [](double x, double y) {
      return std::pair(x == 0, x) < std::pair(y == 0, y);
    };
    rows.insert(std::min_element(values.begin(), values.end()) - values.begin());
    rows.insert(std::min_element(values.begin(), values.end(), zero_last) - values.begin());
    rows.insert(std::max_element(values.begin(), values.end()) - values.begin());
  };
  for (const auto& [name, values] : file_.weights) add_extremes(values);
  if (Gives("force") && Gives("temperature")) {
    std::vector<double> ratios = file_.weights.at("force");
    const std::vector<double>& temperatures = file_.weights.at("temperature");
    for (size_t row = 0; row < ratios.size(); ++row) ratios[row] /= temperatures[row];
    add_extremes(ratios);
  }
  return {rows.begin(), rows.end()};
}

absl::Status ListedQuery::Check(Service& service, const v1::QueryRequest& grid) const {
  // The first request has all of the grid's values, and is checked in its turn.
  const v1::QueryRequest bare = BareGrid(grid);
  const std::vector<size_t> rows = ExtremeRows();
  absl::Status status = TryRequest(service, AtRows(bare, rows));
  if (!absl::IsInvalidArgument(status)) return status;
  std::vector<absl::Status> faults;
  faults.reserve(rows.size());
  for (size_t row : rows) faults.push_back(TryRequest(service, AtRow(bare, row)));
  // A fault that shows without the file must not be blamed on one of its lines. A temperature or a
  // force cannot be left out, so there it is a fault that all lines have in common.
  if (!Gives("temperature") && !Gives("force")) {
    if (absl::Status own = TryRequest(service, bare); absl::IsInvalidArgument(own)) return own;
  } else if (absl::c_count(faults, status) == std::ssize(faults)) {
    return status;
  }
  const auto fault = absl::c_find_if(faults, absl::IsInvalidArgument);
  if (fault == faults.end()) return status;
  const int64_t line = file_.lines[rows[fault - faults.begin()]];
  return absl::InvalidArgumentError(
      absl::StrCat(name_, ": ", LineError(line, fault->message()).message()));
}

v1::QueryRequest ListedQuery::AtRow(v1::QueryRequest grid, size_t row) const {
  for (const auto& [name, values] : file_.weights) {
    v1::WeightValues& weight = *grid.add_weights();
    weight.set_name(name);
    weight.add_values(values[row]);
  }
  return grid;
}

v1::QueryRequest ListedQuery::AtRows(const v1::QueryRequest& grid,
                                     const std::vector<size_t>& rows) const {
  v1::QueryRequest list = grid;
  list.set_shape(v1::QueryRequest::SHAPE_LIST);
  const auto per_row = static_cast<size_t>(GridSize(grid));
  const auto fill = [&](v1::WeightValues& weight, const auto& value_at) {
    weight.clear_values();
    for (size_t point = 0; point < rows.size() * per_row; ++point)
      weight.add_values(value_at(point));
  };
  size_t stride = per_row;
  for (int i = 0; i < grid.weights_size(); ++i) {
    const auto& axis = grid.weights(i).values();
    stride /= axis.size();
    fill(*list.mutable_weights(i),
         [&](size_t point) { return axis[point / stride % axis.size()]; });
  }
  for (const auto& column : file_.weights) {
    v1::WeightValues& weight = *list.add_weights();
    weight.set_name(column.first);
    fill(weight, [&](size_t point) { return column.second[rows[point / per_row]]; });
  }
  return list;
}

absl::Status ListedQuery::ForEachRequest(const v1::QueryRequest& grid,
                                         const Receiver<v1::QueryRequest>& on_request) const {
  const bool large = GridSize(grid) >= kLargeGrid;
  const size_t step = large ? 1 : kPointsPerRequest / static_cast<size_t>(GridSize(grid));
  v1::QueryRequest at_length = grid;
  for (int length : grid.lengths()) {
    at_length.clear_lengths();
    at_length.add_lengths(length);
    for (size_t first = 0; first < file_.lines.size(); first += step) {
      std::vector<size_t> rows(std::min(step, file_.lines.size() - first));
      std::iota(rows.begin(), rows.end(), first);
      PERMEA_RETURN_IF_ERROR(on_request(large ? AtRow(at_length, first) : AtRows(at_length, rows)));
    }
  }
  return absl::OkStatus();
}

}  // namespace permea::cli
