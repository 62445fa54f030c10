#include <algorithm>

#include "absl/algorithm/container.h"
#include "client/cli/commands/commands.h"
#include "client/cli/connection/invocation.h"
#include "client/cli/flags/listed_query.h"
#include "client/cli/flags/model_flags.h"
#include "client/cli/flags/model_lookup.h"
#include "client/cli/flags/thermal_flags.h"
#include "client/cli/input/values.h"
#include "client/cli/report/answers.h"
#include "core/base/status_macros.h"

namespace permea::cli {
namespace {

// The length that is asked of a model without data.
constexpr int kAnyLength = 64;

absl::StatusOr<v1::QueryRequest> ReadQuery(Invocation& invocation) {
  const Arguments& arguments = invocation.arguments;
  v1::QueryRequest request;
  PERMEA_ASSIGN_OR_RETURN(const v1::HeightRule rule, ReadHeightRule(arguments));
  request.set_height_rule(rule);
  for (const std::string& name : VariableNames()) {
    const std::string flag = FlagOfVariable(name);
    if (!arguments.Has(flag)) continue;
    PERMEA_ASSIGN_OR_RETURN(const auto values,
                            Arguments::About(flag, ParseValues(arguments.Items(flag))));
    v1::WeightValues& weight = *request.add_weights();
    weight.set_name(name);
    weight.mutable_values()->Add(values.begin(), values.end());
  }
  PERMEA_ASSIGN_OR_RETURN(const std::vector<int> lengths, arguments.List("--length", ParseLength));
  request.mutable_lengths()->Add(lengths.begin(), lengths.end());
  PERMEA_RETURN_IF_ERROR(ReadEnergies(arguments, *request.mutable_energies()));
  request.set_with_phases(arguments.Has("--phases"));
  PERMEA_ASSIGN_OR_RETURN(*request.mutable_model(), FindModel(invocation));
  return request;
}

absl::Status AddDefaultLength(Service& service, v1::QueryRequest& request) {
  const absl::StatusOr<v1::Model> model = GetModel(service, request.model());
  if (!model.ok() && !absl::IsNotFound(model.status())) return model.status();
  // Without data any length fails, but the query's own check puts a wrong weight first.
  PERMEA_ASSIGN_OR_RETURN(const int length, model.ok() ? LongestLength(*model) : kAnyLength);
  request.add_lengths(length);
  return absl::OkStatus();
}

// The infinite limit has other quantities than a finite length. A result with both must know all
// its fields before its first row, so it asks for one point at each length.
absl::StatusOr<std::vector<v1::QueryResponse>> SampleMixedLengths(Service& service,
                                                                  v1::QueryRequest request) {
  if (request.lengths_size() == 1 || !absl::c_linear_search(request.lengths(), kInfiniteLength)) {
    return std::vector<v1::QueryResponse>();
  }
  for (v1::WeightValues& weight : *request.mutable_weights()) weight.mutable_values()->Truncate(1);
  return service.Call([&](const Client& client) { return client.Query(request); });
}

// Prints answers as they come. If a request has to start again, it skips what it has printed.
class AnswerPrinter {
 public:
  AnswerPrinter(Format format, std::vector<std::string> wanted,
                std::vector<v1::QueryResponse> samples)
      : format_(format), wanted_(std::move(wanted)), samples_(std::move(samples)) {}

  absl::Status Ask(Service& service, const v1::QueryRequest& request) {
    const int64_t printed_before = printed_;
    return service.Call([&](const Client& client) {
      received_ = printed_before;
      return client.Query(request, [&](const v1::QueryResponse& response) {
        if (request.with_phases() && response.phases().empty()) {
          return absl::UnimplementedError(
              "the server is too old to name phases at a finite length; upgrade it, or leave out "
              "--phases");
        }
        return Print(response);
      });
    });
  }

  absl::Status Finish() {
    if (printed_ == 1 && format_ == Format::kTable) {
      return WriteRecord(format_, layout_->fields(), first_row_, StandardOutput());
    }
    return writer_ ? writer_->Finish() : absl::OkStatus();
  }

 private:
  absl::Status Print(const v1::QueryResponse& response) {
    if (!layout_) {
      samples_.push_back(response);
      PERMEA_ASSIGN_OR_RETURN(layout_, AnswerLayout::Create(samples_, wanted_));
      writer_ = RowWriter::Create(format_, layout_->fields(), StandardOutput());
    }
    const int first = std::min<int64_t>(printed_ - received_, response.reliable_size());
    received_ += response.reliable_size();
    return layout_->ForEachRow(response, first, [&](const Row& row) {
      if (printed_++ == 0) first_row_ = row;
      return writer_->Add(row);
    });
  }

  Format format_;
  std::vector<std::string> wanted_;
  std::vector<v1::QueryResponse> samples_;
  std::optional<AnswerLayout> layout_;
  std::unique_ptr<RowWriter> writer_;
  Row first_row_;  // a table of one point reads better on its side
  int64_t received_ = 0;
  int64_t printed_ = 0;
};

absl::Status Ask(Invocation& invocation) {
  PERMEA_ASSIGN_OR_RETURN(auto wanted, invocation.arguments.List("--quantity", ParseName));
  PERMEA_ASSIGN_OR_RETURN(v1::QueryRequest request, ReadQuery(invocation));
  std::optional<ListedQuery> listed;
  PERMEA_ASSIGN_OR_RETURN(const std::optional<std::string> path,
                          invocation.arguments.Sole("--points"));
  if (path) {
    PERMEA_ASSIGN_OR_RETURN(listed, ListedQuery::Read(*path, request));
  }
  if (!request.energies().empty() && !invocation.arguments.Has("-T") &&
      !(listed && listed->Gives("temperature"))) {
    return EnergiesNeedATemperature(listed ? ", or name a column T (a capital) or temperature"
                                           : "");
  }
  Service& service = invocation.service;
  if (request.lengths().empty()) PERMEA_RETURN_IF_ERROR(AddDefaultLength(service, request));
  if (listed) PERMEA_RETURN_IF_ERROR(listed->Check(service, request));
  PERMEA_ASSIGN_OR_RETURN(
      auto samples, SampleMixedLengths(service, listed ? listed->AtRow(request, 0) : request));
  AnswerPrinter printer(invocation.format, std::move(wanted), std::move(samples));
  const auto ask = [&](const v1::QueryRequest& part) { return printer.Ask(service, part); };
  absl::Status status = listed ? listed->ForEachRequest(request, ask) : ask(request);
  status.Update(printer.Finish());
  return status;
}

}  // namespace

Command QueryCommand() {
  return {.name = "query",
          .summary = "Print thermodynamics at any weights",
          .details = R"(X is a number, a list 1,2,3, or a grid LOW:HIGH:COUNT or LOW:HIGH:COUNT:log.
Several give their product. A weight that is left out is 1, or its fixed value.
With -T there are also the energy, the specific heat and the entropy, each per step.
FILE is a table whose header names some of the weights, T or force, as a spreadsheet,
pandas, NumPy or this command saves it. Each row is a point, and is combined with every X.
In a table, 126.005(2) is 126.005 with a standard error of 0.002.

Examples:
  permea query pulled-localised --length 64,128 -w 2 -y 1.5
  permea query full -b 0 -w 1:3:21 --quantity density_m,variance_m
  permea query full --length 128 -w 0.5:4:200 -y 0.5:4:200 --format csv > grid.csv
  permea query full --length 64,128 --points boundary.csv -y 1,2
  permea query pulled-localised --energy w=-1 -T 0.5:3:26 --force 0.5
  permea query polymer --vary u --lattice cubic --size -u 1.3
  permea query localisation --method pivot -w 1:1.05:11
  permea query directed --length inf -b 3 -w 4)",
          .flags = WithQuestionFlags(
              {{"--length", "N,...", "Steps, or inf for directed [the longest kept]"},
               {"--points", "FILE", "A table of weights; - is standard input"},
               {"--quantity", "NAME,...", "Print only these quantities [all]"},
               {"--phases", "", "Name the phase that the walks look most like"}}),
          .run = Ask};
}

}  // namespace permea::cli
