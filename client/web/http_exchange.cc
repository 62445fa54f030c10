#include "client/web/http_exchange.h"

#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"

namespace permea::web {
namespace {

constexpr size_t kLargestHeadBytes = 64 << 10;
constexpr size_t kLargestBodyBytes = 1 << 20;
constexpr char kEndOfHead[] = "\r\n\r\n";

}  // namespace

bool HttpExchange::ReadHead() {
  size_t end = std::string::npos;
  while (end == std::string::npos && received_.size() <= kLargestHeadBytes) {
    if (!stream_.Receive(received_)) return false;
    end = received_.find(kEndOfHead);
  }
  if (end > kLargestHeadBytes) return Refuse(431, "send at most 64 KiB of headers");
  absl::StatusOr<HttpRequest> request = ParseHttpRequest({received_.data(), end});
  if (!request.ok()) return Refuse(400, request.status().message());
  request_ = *std::move(request);
  if (request_.body_bytes > kLargestBodyBytes) return Refuse(413, "send a body of at most 1 MiB");
  received_.erase(0, end + std::size(kEndOfHead) - 1);
  return true;
}

absl::StatusOr<std::string> HttpExchange::ReadBody() {
  if (request_.takes_chunks && absl::EqualsIgnoreCase(request_.Header("expect"), "100-continue")) {
    stream_.Send("HTTP/1.1 100 Continue\r\n\r\n");
  }
  while (received_.size() < request_.body_bytes) {
    if (!stream_.Receive(received_)) return absl::CancelledError();
  }
  return received_.substr(0, request_.body_bytes);
}

void HttpExchange::Respond(int status, absl::string_view type, absl::string_view body) {
  const std::string framing = absl::StrCat("Content-Length: ", body.size(), "\r\n");
  stream_.Send(
      absl::StrCat(ResponseHead(status, type, framing), request_.method == "HEAD" ? "" : body));
}

void HttpExchange::BeginParts(absl::string_view type) {
  // Without chunks, the end of the connection is the end of the body.
  stream_.Send(
      ResponseHead(200, type, request_.takes_chunks ? "Transfer-Encoding: chunked\r\n" : ""));
}

bool HttpExchange::SendPart(absl::string_view part) {
  // An empty chunk would end the body.
  if (!request_.takes_chunks || part.empty()) return stream_.Send(part);
  return stream_.Send(absl::StrCat(absl::Hex(part.size()), "\r\n", part, "\r\n"));
}

void HttpExchange::EndParts() {
  if (request_.takes_chunks) stream_.Send("0\r\n\r\n");
}

std::string HttpExchange::ResponseHead(int status, absl::string_view type,
                                       absl::string_view framing) const {
  return absl::StrCat("HTTP/1.1 ", status, status == 200 ? " OK" : " Error",
                      "\r\nConnection: close\r\nContent-Type: ", type, "\r\n", framing, headers_,
                      "\r\n");
}

bool HttpExchange::Refuse(int status, absl::string_view remedy) {
  Respond(status, "text/plain; charset=utf-8", absl::StrCat(remedy, "\n"));
  return false;
}

}  // namespace permea::web
