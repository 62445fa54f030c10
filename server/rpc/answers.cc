#include "server/rpc/answers.h"

#include "core/base/status_macros.h"
#include "core/thermo/phase_label.h"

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

void AnswerChunks::AddWeights(absl::Span<const Answer> answers, v1::QueryResponse& response) const {
  const auto add = [&](const char* name, const auto& value_at) {
    v1::WeightValues& weight = *response.add_weights();
    weight.set_name(name);
    for (int64_t i = 0; i < std::ssize(answers); ++i) weight.add_values(value_at(i));
  };
  for (Slot q : model_.Reported()) {
    add(model_.quantity(q).weight, [&](int64_t i) { return answers[i].weights[q]; });
  }
  if (points_.has_above()) {
    add(kAboveWeightName, [&](int64_t i) { return points_.AboveAt(next_point_ + i); });
  }
  if (!points_.has_temperature()) return;
  add(kTemperatureName, [&](int64_t i) { return points_.ThermalAt(next_point_ + i)->temperature; });
  add(kForceName, [&](int64_t i) { return points_.ThermalAt(next_point_ + i)->force(); });
}

void AnswerChunks::AddThermalColumns(absl::Span<const ThermalEstimates> thermal,
                                     v1::QueryResponse& response) const {
  for (ThermalField field : kThermalFields) {
    if (field == ThermalField::kEntropy && LogZField(model_) != Field::kLogZ) {
      response.add_unknown_columns(DescribeField(field).name);
      continue;
    }
    v1::Column& column = *response.add_columns();
    column.set_name(DescribeField(field).name);
    for (const ThermalEstimates& estimates : thermal) {
      column.add_values(estimates[static_cast<int>(field)].value);
      column.add_errors(estimates[static_cast<int>(field)].error);
    }
  }
}

void AnswerChunks::Tabulate(absl::Span<const Answer> answers,
                            absl::Span<const ThermalEstimates> thermal,
                            const std::vector<Field>& fields, v1::QueryResponse& response) const {
  AddWeights(answers, response);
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
  if (points_.has_temperature()) AddThermalColumns(thermal, response);
  const int length = response.length();
  for (const Answer& answer : answers) {
    response.add_reliable(answer.reliable());
    response.add_reasons(std::string(DoubtText(answer.doubt)));
    if (with_phases_ && length > 0) response.add_phases(PhaseLabel(model_, rule_, length, answer));
  }
}

}  // namespace permea::server
