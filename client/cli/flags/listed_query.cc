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
#include "client/cli/input/values.h"
#include "core/base/status_macros.h"

namespace permea::cli {
namespace {

// With four weights, such a request takes 2 MiB.
constexpr size_t kPointsPerRequest = 1 << 16;
// The service answers a grid far faster than a list. From this many points on, it pays to send each
// row's grid as a request of its own.
constexpr double kLargeGrid = 64;

absl::StatusOr<PointsFile> ReadPointsAt(const std::string& path, const v1::ModelSpec& model) {
  PERMEA_ASSIGN_OR_RETURN(TextLines::Source source, OpenInput(path));
  // The first preset's weights are read for every model, so that one which omits them refuses any
  // value but 1. Another letter may well name something else in a table for the paper's models.
  const auto& common = OwnDescription().presets(0).weights();
  const auto& own = PresetOf(model).weights();
  std::vector<std::string> names;
  for (const std::string& name : WeightNames()) {
    if (absl::c_linear_search(common, name) || absl::c_linear_search(own, name))
      names.push_back(name);
  }
  return ReadPointsFile(std::move(source), names);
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
  absl::StatusOr<PointsFile> file = ReadPointsAt(path, grid.model());
  if (!file.ok()) {
    return absl::Status(file.status().code(), absl::StrCat(name, ": ", file.status().message()));
  }
  for (const v1::WeightValues& weight : grid.weights()) {
    if (!file->weights.contains(weight.name())) continue;
    return absl::InvalidArgumentError(absl::StrCat("both -", weight.name(), " and a column of ",
                                                   name, " give ", weight.name(),
                                                   "; leave out the flag, or rename the column"));
  }
  TellOfOtherColumns(name, *file);
  return ListedQuery(std::move(name), *std::move(file));
}

// Returns the rows with the extreme values of each weight. Checking those suffices, since a weight
// may take a range of values, perhaps with 0 beside it.
std::vector<size_t> ListedQuery::ExtremeRows() const {
  std::set<size_t> rows;
  for (const auto& [name, values] : file_.weights) {
    const auto zero_last = [](double x, double y) {
      return std::pair(x == 0, x) < std::pair(y == 0, y);
    };
    rows.insert(std::min_element(values.begin(), values.end()) - values.begin());
    rows.insert(std::min_element(values.begin(), values.end(), zero_last) - values.begin());
    rows.insert(std::max_element(values.begin(), values.end()) - values.begin());
  }
  return {rows.begin(), rows.end()};
}

absl::Status ListedQuery::Check(Service& service, const v1::QueryRequest& grid) const {
  // The first request has all of the grid's values, and is checked in its turn.
  v1::QueryRequest bare = grid;
  bare.clear_weights();
  const std::vector<size_t> rows = ExtremeRows();
  absl::Status status = TryRequest(service, AtRows(bare, rows));
  if (!absl::IsInvalidArgument(status)) return status;
  // A fault that shows without the file must not be blamed on one of its lines.
  if (absl::Status own = TryRequest(service, bare); absl::IsInvalidArgument(own)) return own;
  for (size_t row : rows) {
    const absl::Status fault = TryRequest(service, AtRow(bare, row));
    if (!absl::IsInvalidArgument(fault)) continue;
    return absl::InvalidArgumentError(
        absl::StrCat(name_, ": ", LineError(file_.lines[row], fault.message()).message()));
  }
  return status;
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
