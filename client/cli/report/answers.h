// The answers to a query as rows, for `permea query` and for the data beside a figure.
#ifndef PERMEA_CLIENT_CLI_REPORT_ANSWERS_H_
#define PERMEA_CLIENT_CLI_REPORT_ANSWERS_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "client/cli/connection/service.h"
#include "client/cli/input/command.h"
#include "client/cli/output/rows.h"
#include "permea/v1/query.pb.h"

namespace permea::cli {

// The fields of a result: length, the weights, reliable, the quantities, and reason.
class AnswerLayout {
 public:
  // The layout has every quantity of any of `samples`, or just those `wanted` if there are some.
  static absl::StatusOr<AnswerLayout> Create(const std::vector<v1::QueryResponse>& samples,
                                             const std::vector<std::string>& wanted);

  const std::vector<Field>& fields() const { return fields_; }

  // Passes on the rows of `response`, from point `first` on. A quantity that it lacks is absent.
  absl::Status ForEachRow(const v1::QueryResponse& response, int first,
                          const Receiver<Row>& on_row) const;

 private:
  AnswerLayout() = default;

  std::vector<Field> fields_;
  std::vector<std::string> quantities_;
  bool has_phase_ = false;
};

// Fails with kInvalidArgument, and lists the choices, unless each of `wanted` is in some sample.
absl::Status CheckQuantities(const std::vector<v1::QueryResponse>& samples,
                             const std::vector<std::string>& wanted);

// Returns the column of that name, or null.
const v1::Column* FindColumn(const v1::QueryResponse& response, const std::string& name);

// Returns the model as the service knows it. Fails if it has no data.
absl::StatusOr<v1::Model> GetModel(Service& service, const v1::ModelSpec& spec);

// Returns the longest length that the model keeps, which is infinite for one that is exact at every
// length.
absl::StatusOr<int> LongestLength(const v1::Model& model);

// Returns the error for a model that has jobs and no lengths.
absl::Status NoSamplesYet(const v1::Model& model);

// Returns the one length that --length gives, or else the longest.
absl::StatusOr<int> ChooseLength(const Arguments& arguments, const v1::Model& model);

}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_REPORT_ANSWERS_H_
