#include "server/rpc/answers.h"

#include "core/base/status_macros.h"

namespace permea::server {

absl::StatusOr<v1::QueryResponse> AnswerChunks::Next(const StopFlag& stop) {
  v1::QueryResponse response;
  response.set_length(lengths_[length_index_]);
  PERMEA_RETURN_IF_ERROR(Fill(response.length(), next_point_, stop, response));
  if (stop) return absl::CancelledError();
  next_point_ += response.reliable_size();
  if (next_point_ == points_.size()) {
    next_point_ = 0;
    ++length_index_;
  }
  return response;
}

void AnswerChunks::Tabulate(const std::vector<Answer>& answers, const std::vector<Field>& fields,
                            v1::QueryResponse& response) const {
  for (Slot q : model_.Reported()) {
    v1::WeightValues& weight = *response.add_weights();
    weight.set_name(model_.quantity(q).weight);
    for (const Answer& answer : answers) weight.add_values(answer.weights[q]);
  }
  if (points_.has_above()) {
    v1::WeightValues& weight = *response.add_weights();
    weight.set_name(kAboveWeightName);
    for (int64_t i = 0; i < std::ssize(answers); ++i) {
      weight.add_values(points_.AboveAt(next_point_ + i));
    }
  }
  for (Field field : fields) {
    v1::Column& column = *response.add_columns();
    column.set_name(DescribeField(model_.quantities(), field).name);
    for (const Answer& answer : answers) {
      column.add_values(answer.value[field]);
      column.add_errors(answer.error[field]);
    }
  }
  for (Field field : UnknownFields(model_)) {
    response.add_unknown_columns(DescribeField(model_.quantities(), field).name);
  }
  for (const Answer& answer : answers) {
    response.add_reliable(answer.reliable());
    response.add_reasons(std::string(DoubtText(answer.doubt)));
  }
}

}  // namespace permea::server
