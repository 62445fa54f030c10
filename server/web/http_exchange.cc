#include "server/web/http_exchange.h"

#include <algorithm>
#include <sstream>
#include <tuple>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "boost/beast/core/buffers_to_string.hpp"
#include "boost/beast/http/chunk_encode.hpp"
#include "boost/beast/http/empty_body.hpp"
#include "boost/beast/http/parser.hpp"
#include "boost/beast/http/write.hpp"

namespace permea::web {
namespace {

namespace http = boost::beast::http;

constexpr size_t kLargestHeadBytes = 64 << 10;
constexpr size_t kLargestBodyBytes = 1 << 20;

HttpRequest RequestOf(const http::request_header<>& head) {
  HttpRequest request = {.method = std::string(head.method_string())};
  const std::string target(head.target());
  std::tie(request.path, request.query) =
      std::pair<std::string, std::string>(absl::StrSplit(target, absl::MaxSplits('?', 1)));
  for (const auto& field : head) {
    const auto [header, is_new] =
        request.headers.try_emplace(absl::AsciiStrToLower(std::string(field.name_string())));
    absl::StrAppend(&header->second, is_new ? "" : ", ", std::string(field.value()));
  }
  return request;
}

}  // namespace

std::string HttpRequest::Header(const std::string& name) const {
  const auto header = headers.find(name);
  return header == headers.end() ? "" : header->second;
}

bool HttpExchange::ReadHead() {
  // Beast throws at a header that is too long for it, so none that long may reach it.
  size_t end = std::string::npos;
  while (end == std::string::npos && received_.size() < kLargestHeadBytes) {
    if (!stream_.Receive(received_)) return false;
    end = received_.find("\r\n\r\n");
  }
  if (end >= kLargestHeadBytes) return Refuse(431, "send at most 64 KiB of headers");
  // Beast would join a folded header to the one before, which a proxy in front may not have done.
  if (std::min(received_.find("\r\n "), received_.find("\r\n\t")) < end) {
    return Refuse(400, "send each header on one line");
  }

  http::request_parser<http::empty_body> parser;
  parser.header_limit(2 * kLargestHeadBytes);
  parser.body_limit(kLargestBodyBytes);
  boost::beast::error_code error;
  received_.erase(0, parser.put(boost::asio::buffer(received_), error));
  if (error == http::error::body_limit) return Refuse(413, "send a body of at most 1 MiB");
  if (error) return Refuse(400, absl::StrCat("the request is not HTTP/1 (", error.message(), ")"));

  request_ = RequestOf(parser.get());
  takes_chunks_ = parser.get().version() >= 11;
  body_bytes_ = parser.content_length().value_or(0);
  for (const char* name : {"Transfer-Encoding", "Content-Encoding"}) {
    if (parser.get().count(name) == 0) continue;
    return Refuse(400, absl::StrCat("send the request without ", name));
  }
  return true;
}

absl::StatusOr<std::string> HttpExchange::ReadBody() {
  if (takes_chunks_ && absl::EqualsIgnoreCase(request_.Header("expect"), "100-continue")) {
    stream_.Send("HTTP/1.1 100 Continue\r\n\r\n");
  }
  while (received_.size() < body_bytes_) {
    if (!stream_.Receive(received_)) return absl::CancelledError();
  }
  return received_.substr(0, body_bytes_);
}

void HttpExchange::Respond(int status, absl::string_view type, absl::string_view body) {
  stream_.Send(
      absl::StrCat(ResponseHead(status, type, body.size()), request_.method == "HEAD" ? "" : body));
}

void HttpExchange::BeginParts(absl::string_view type) {
  stream_.Send(ResponseHead(200, type, std::nullopt));
}

bool HttpExchange::SendPart(absl::string_view part) {
  // An empty chunk would end the body.
  if (!takes_chunks_ || part.empty()) return stream_.Send(part);
  const boost::asio::const_buffer bytes(part.data(), part.size());
  return stream_.Send(boost::beast::buffers_to_string(http::make_chunk(bytes)));
}

void HttpExchange::EndParts() {
  if (takes_chunks_) stream_.Send(boost::beast::buffers_to_string(http::make_chunk_last()));
}

std::string HttpExchange::ResponseHead(int status, absl::string_view type,
                                       std::optional<size_t> size) const {
  http::response<http::empty_body> response;
  response.result(status);
  response.keep_alive(false);
  response.set(http::field::content_type, std::string(type));
  for (const auto& [name, value] : headers_) response.set(name, value);
  // Without a size or chunks, the end of the connection is the end of the body.
  size.has_value() ? response.content_length(*size) : response.chunked(takes_chunks_);
  std::ostringstream text;
  text << response.base();
  return text.str();
}

bool HttpExchange::Refuse(int status, absl::string_view remedy) {
  Respond(status, "text/plain; charset=utf-8", absl::StrCat(remedy, "\n"));
  return false;
}

}  // namespace permea::web
