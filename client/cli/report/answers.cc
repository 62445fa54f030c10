#include "client/cli/report/answers.h"

#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "client/cli/flags/model_flags.h"
#include "client/cli/input/values.h"
#include "core/base/spelling.h"
#include "core/base/status_macros.h"

namespace permea::cli {
namespace {

// Returns the names of the samples' quantities in their own order. A new one goes after its
// predecessor in the sample that brings it.
std::vector<std::string> QuantityNames(const std::vector<v1::QueryResponse>& samples) {
  std::vector<std::string> names;
  for (const v1::QueryResponse& sample : samples) {
    auto next = names.begin();
    const auto add = [&](const std::string& name) {
      const auto found = absl::c_find(names, name);
      next = 1 + (found != names.end() ? found : names.insert(next, name));
    };
    absl::c_for_each(sample.unknown_columns(), add);
    for (const v1::Column& column : sample.columns()) add(column.name());
  }
  return names;
}

}  // namespace

absl::Status CheckQuantities(const std::vector<v1::QueryResponse>& samples,
                             const std::vector<std::string>& wanted) {
  const std::vector<std::string> names = QuantityNames(samples);
  for (const std::string& name : wanted) {
    if (absl::c_count(wanted, name) > 1) {
      return absl::InvalidArgumentError(
          absl::StrCat("--quantity: ", Quoted(name), " is given twice"));
    }
    if (absl::c_linear_search(names, name)) continue;
    const bool thermal = name == "energy" || name == "specific_heat" || name == "entropy";
    return absl::InvalidArgumentError(absl::StrCat(
        "--quantity: there is no ", Quoted(name), " here", thermal ? "" : DidYouMean(name, names),
        "; ", thermal ? "give -T with --energy or --force, or " : "", "choose from ",
        absl::StrJoin(names, ", ")));
  }
  return absl::OkStatus();
}

absl::StatusOr<AnswerLayout> AnswerLayout::Create(const std::vector<v1::QueryResponse>& samples,
                                                  const std::vector<std::string>& wanted) {
  PERMEA_RETURN_IF_ERROR(CheckQuantities(samples, wanted));
  AnswerLayout layout;
  layout.quantities_ = wanted.empty() ? QuantityNames(samples) : wanted;
  layout.has_phase_ = absl::c_any_of(
      samples, [](const v1::QueryResponse& sample) { return !sample.phases().empty(); });
  std::vector<Field>& fields = layout.fields_;
  fields.push_back({"length", Field::Kind::kKey});
  for (const v1::WeightValues& weight : samples.front().weights()) {
    fields.push_back({weight.name(), Field::Kind::kKey});
  }
  fields.push_back({"reliable"});
  for (const std::string& name : layout.quantities_)
    fields.push_back({name, Field::Kind::kMeasured});
  if (layout.has_phase_) fields.push_back({"phase"});
  fields.push_back({"reason", Field::Kind::kRemark});
  return layout;
}

absl::Status AnswerLayout::ForEachRow(const v1::QueryResponse& response, int first,
                                      const Receiver<Row>& on_row) const {
  std::vector<const v1::Column*> columns;
  columns.reserve(quantities_.size());
  for (const std::string& name : quantities_) columns.push_back(FindColumn(response, name));
  const Cell length = response.length() == kInfiniteLength ? Cell(LengthText(response.length()))
                                                           : Cell(int64_t{response.length()});
  Row row;
  for (int i = first; i < response.reliable_size(); ++i) {
    row.assign(1, length);
    for (const v1::WeightValues& weight : response.weights()) row.emplace_back(weight.values(i));
    row.emplace_back(response.reliable(i));
    for (const v1::Column* column : columns) {
      row.push_back(column ? Measurement{column->values(i), column->errors(i)} : Cell());
    }
    if (has_phase_) row.push_back(response.phases().empty() ? Cell() : response.phases(i));
    row.emplace_back(response.reasons(i));
    PERMEA_RETURN_IF_ERROR(on_row(row));
  }
  return absl::OkStatus();
}

const v1::Column* FindColumn(const v1::QueryResponse& response, const std::string& name) {
  for (const v1::Column& column : response.columns()) {
    if (column.name() == name) return &column;
  }
  return nullptr;
}

absl::StatusOr<v1::Model> GetModel(Service& service, const v1::ModelSpec& spec) {
  return service.Call([&](const Client& client) { return client.GetModel(spec); });
}

absl::StatusOr<int> LongestLength(const v1::Model& model) {
  if (!model.lengths().empty()) return *model.lengths().rbegin();
  if (model.jobs() > 0) return NoSamplesYet(model);
  return kInfiniteLength;
}

absl::Status NoSamplesYet(const v1::Model& model) {
  return absl::FailedPreconditionError(
      model.title() + " has no samples yet; wait for its job, or resume it if it has stopped");
}

absl::StatusOr<int> ChooseLength(const Arguments& arguments, const v1::Model& model) {
  PERMEA_ASSIGN_OR_RETURN(const std::vector<int> lengths, arguments.List("--length", ParseLength));
  if (lengths.size() > 1) return absl::InvalidArgumentError("--length: give one length here");
  if (lengths.empty()) return LongestLength(model);
  return lengths.front();
}

}  // namespace permea::cli
