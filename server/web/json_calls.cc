#include "server/web/json_calls.h"

#include <algorithm>
#include <type_traits>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "compat/json_options.h"
#include "core/base/status_macros.h"
#include "google/protobuf/struct.pb.h"
#include "google/protobuf/util/json_util.h"
#include "google/protobuf/wrappers.pb.h"
#include "permea/v1/service.pb.h"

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

absl::StatusOr<std::string> ResultLine(const protobuf::Message& result) {
  PERMEA_ASSIGN_OR_RETURN(const std::string text, ToJson(result));
  return absl::StrCat("{\"result\":", text, "}\n");
}

void KeepColumn(const std::string& name, v1::QueryResponse& response) {
  if (name.empty()) return;
  auto& columns = *response.mutable_columns();
  const auto unwanted = [&](const v1::Column& column) { return column.name() != name; };
  columns.erase(std::remove_if(columns.begin(), columns.end(), unwanted), columns.end());
}

// Makes the calls for one request from the page.
struct Relay {
  absl::Status Send(const protobuf::Message& result) const {
    PERMEA_ASSIGN_OR_RETURN(const std::string line, ResultLine(result));
    return on_line(line);
  }

  template <typename Request, typename Response>
  absl::Status Pass() const {
    PERMEA_ASSIGN_OR_RETURN(const Request request, FromJson<Request>(call.request));
    Response response;
    return upstream.Call(call.method, request, abandoned, response, [&] {
      if constexpr (std::is_same_v<Response, v1::QueryResponse>) KeepColumn(call.column, response);
      return Send(response);
    });
  }

  template <typename Request, typename Page, typename Item>
  absl::Status PassAllPages(const protobuf::RepeatedPtrField<Item>& (Page::*items)() const) const {
    Request request;
    do {
      Page page;
      PERMEA_RETURN_IF_ERROR(upstream.Call(call.method, request, abandoned, page, [&] {
        request.set_page_token(page.next_page_token());
        for (const Item& item : (page.*items)()) PERMEA_RETURN_IF_ERROR(Send(item));
        return absl::OkStatus();
      }));
    } while (!request.page_token().empty());
    return absl::OkStatus();
  }

  const JsonCall& call;
  const Upstream& upstream;
  const std::function<bool()>& abandoned;
  const LineReceiver& on_line;
};

}  // namespace

absl::Status Forward(const JsonCall& call, const Upstream& upstream,
                     const std::function<bool()>& abandoned, const LineReceiver& on_line) {
  const Relay relay = {call, upstream, abandoned, on_line};
  const std::string& method = call.method;
  if (method == "Query") return relay.Pass<v1::QueryRequest, v1::QueryResponse>();
  if (method == "Describe") return relay.Pass<v1::DescribeRequest, v1::Description>();
  if (method == "GetModel") return relay.Pass<v1::ModelSpec, v1::Model>();
  if (method == "CreateJob") return relay.Pass<v1::CreateJobRequest, v1::Job>();
  if (method == "CancelJob") return relay.Pass<v1::CancelJobRequest, v1::Job>();
  if (method == "ResumeJob") return relay.Pass<v1::ResumeJobRequest, v1::Job>();
  if (method == "TraceDirectedBoundaries") {
    return relay.Pass<v1::TraceDirectedBoundariesRequest, v1::TraceDirectedBoundariesResponse>();
  }
  if (method == "DrawWalks") return relay.Pass<v1::DrawWalksRequest, v1::DrawWalksResponse>();
  if (method == "ListModels") {
    return relay.PassAllPages<v1::ListModelsRequest, v1::ListModelsResponse, v1::Model>(
        &v1::ListModelsResponse::models);
  }
  if (method == "ListJobs") {
    return relay.PassAllPages<v1::ListJobsRequest, v1::ListJobsResponse, v1::Job>(
        &v1::ListJobsResponse::jobs);
  }
  return absl::NotFoundError("the explorer has no such call; the whole API is served over gRPC");
}

absl::StatusOr<std::string> CommandLineAnswer(const std::string& program,
                                              const std::vector<std::string>& flags,
                                              const Upstream& upstream,
                                              const std::function<bool()>& abandoned) {
  v1::Description unread;
  PERMEA_RETURN_IF_ERROR(upstream.Call("Describe", v1::DescribeRequest(), abandoned, unread,
                                       [] { return absl::OkStatus(); }));
  protobuf::Struct result;
  auto& fields = *result.mutable_fields();
  fields["program"].set_string_value(program);
  protobuf::ListValue& list = *fields["flags"].mutable_list_value();
  for (const std::string& flag : flags) list.add_values()->set_string_value(flag);
  fields["needsToken"].set_bool_value(!upstream.token.empty());
  return ResultLine(result);
}

std::string ErrorLine(const absl::Status& status) {
  protobuf::StringValue message;
  message.set_value(std::string(status.message()));
  return absl::StrCat(R"({"error":{"code":")", absl::StatusCodeToString(status.code()),
                      R"(","message":)", ToJson(message).value_or("\"\""), "}}\n");
}

}  // namespace permea::web
