#include "server/web/json_calls.h"

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "compat/json_options.h"
#include "google/protobuf/util/json_util.h"
#include "google/protobuf/wrappers.pb.h"

namespace permea::web {
namespace {

namespace protobuf = google::protobuf;

template <typename Request>
absl::StatusOr<Request> FromJson(const std::string& text) {
  Request request;
  const auto status = protobuf::util::JsonStringToMessage(text, &request);
  if (status.ok()) return request;
  return absl::InvalidArgumentError(
      absl::StrCat("the body is no ", request.GetTypeName(),
                   " in JSON: ", absl::CHexEscape(std::string(status.message()).substr(0, 200))));
}

absl::StatusOr<std::string> ToJson(const protobuf::Message& message) {
  std::string text;
  const auto status =
      protobuf::util::MessageToJsonString(message, &text, compat::JsonOptionsWithDefaults());
  if (!status.ok()) return absl::InternalError(status.ToString());
  return text;
}

template <typename Message>
absl::Status SendResult(const absl::StatusOr<Message>& result,
                        const Receiver<std::string>& on_line) {
  PERMEA_RETURN_IF_ERROR(result.status());
  PERMEA_ASSIGN_OR_RETURN(const std::string text, ToJson(*result));
  return on_line(absl::StrCat("{\"result\":", text, "}\n"));
}

template <typename Message>
absl::Status SendEach(const absl::StatusOr<std::vector<Message>>& list,
                      const Receiver<std::string>& on_line) {
  PERMEA_RETURN_IF_ERROR(list.status());
  for (const Message& item : *list) PERMEA_RETURN_IF_ERROR(SendResult<Message>(item, on_line));
  return absl::OkStatus();
}

absl::Status ForwardQuery(const JsonCall& call, const Client& client,
                          const Receiver<std::string>& on_line) {
  PERMEA_ASSIGN_OR_RETURN(const auto request, FromJson<v1::QueryRequest>(call.request));
  return client.Query(request, [&](v1::QueryResponse response) {
    auto& columns = *response.mutable_columns();
    const auto unwanted = [&](const v1::Column& column) {
      return !call.column.empty() && column.name() != call.column;
    };
    columns.erase(std::remove_if(columns.begin(), columns.end(), unwanted), columns.end());
    return SendResult<v1::QueryResponse>(std::move(response), on_line);
  });
}

}  // namespace

absl::Status Forward(const JsonCall& call, const Client& client,
                     const Receiver<std::string>& on_line) {
  if (call.method == "Query") return ForwardQuery(call, client, on_line);
  if (call.method == "ListModels") return SendEach(client.ListModels(), on_line);
  if (call.method == "ListJobs") return SendEach(client.ListJobs(), on_line);
  if (call.method == "GetModel") {
    PERMEA_ASSIGN_OR_RETURN(const auto model, FromJson<v1::ModelSpec>(call.request));
    return SendResult(client.GetModel(model), on_line);
  }
  if (call.method == "TraceDirectedBoundaries") {
    PERMEA_ASSIGN_OR_RETURN(const auto plane, FromJson<v1::TraceDirectedBoundariesRequest>(call.request));
    return SendResult(client.TraceDirectedBoundaries(plane), on_line);
  }
  if (call.method == "CreateJob") {
    PERMEA_ASSIGN_OR_RETURN(const auto request, FromJson<v1::CreateJobRequest>(call.request));
    return SendResult(client.CreateJob(request), on_line);
  }
  if (call.method == "CancelJob") {
    PERMEA_ASSIGN_OR_RETURN(const auto request, FromJson<v1::CancelJobRequest>(call.request));
    return SendResult(client.CancelJob(request.id()), on_line);
  }
  if (call.method == "ResumeJob") {
    PERMEA_ASSIGN_OR_RETURN(const auto request, FromJson<v1::ResumeJobRequest>(call.request));
    return SendResult(client.ResumeJob(request), on_line);
  }
  return absl::NotFoundError("the explorer has no such call; the whole API is served over gRPC");
}

std::string ErrorLine(const absl::Status& status) {
  protobuf::StringValue message;
  message.set_value(std::string(status.message()));
  return absl::StrCat(R"({"error":{"code":")", absl::StatusCodeToString(status.code()),
                      R"(","message":)", ToJson(message).value_or("\"\""), "}}\n");
}

}  // namespace permea::web
