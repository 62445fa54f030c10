#include "client/web/http_request.h"

#include <tuple>
#include <utility>
#include <vector>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "client/return_if_error.h"

namespace permea::web {
namespace {

bool IsOneWord(absl::string_view text) {
  return !text.empty() && absl::c_all_of(text, absl::ascii_isgraph);
}

absl::Status ParseRequestLine(absl::string_view line, HttpRequest& request) {
  const std::vector<absl::string_view> words = absl::StrSplit(line, ' ');
  if (words.size() != 3 || !absl::c_all_of(words, IsOneWord) ||
      (words[2] != "HTTP/1.1" && words[2] != "HTTP/1.0")) {
    return absl::InvalidArgumentError("begin the request with a line such as GET / HTTP/1.1");
  }
  request.method = std::string(words[0]);
  std::tie(request.path, request.query) =
      std::pair<std::string, std::string>(absl::StrSplit(words[1], absl::MaxSplits('?', 1)));
  request.takes_chunks = words[2] == "HTTP/1.1";
  return absl::OkStatus();
}

absl::Status ParseHeaderLine(absl::string_view line, HttpRequest& request) {
  const size_t colon = line.find(':');
  const auto is_control = [](unsigned char c) { return absl::ascii_iscntrl(c) && c != '\t'; };
  if (colon == line.npos || !IsOneWord(line.substr(0, colon)) || absl::c_any_of(line, is_control)) {
    return absl::InvalidArgumentError("write each header as one line of NAME: VALUE");
  }
  const auto [header, is_new] =
      request.headers.try_emplace(absl::AsciiStrToLower(line.substr(0, colon)));
  absl::StrAppend(&header->second, is_new ? "" : ", ",
                  absl::StripAsciiWhitespace(line.substr(colon + 1)));
  return absl::OkStatus();
}

absl::Status ParseBodySize(HttpRequest& request) {
  for (const char* name : {"Transfer-Encoding", "Content-Encoding"}) {
    if (request.headers.contains(absl::AsciiStrToLower(name))) {
      return absl::InvalidArgumentError(absl::StrCat("send the request without ", name));
    }
  }
  const auto length = request.headers.find("content-length");
  if (length == request.headers.end() || (absl::c_all_of(length->second, absl::ascii_isdigit) &&
                                          absl::SimpleAtoi(length->second, &request.body_bytes))) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError("give one Content-Length, as a number of bytes");
}

}  // namespace

std::string HttpRequest::Header(const std::string& name) const {
  const auto header = headers.find(name);
  return header == headers.end() ? "" : header->second;
}

absl::StatusOr<HttpRequest> ParseHttpRequest(absl::string_view head) {
  const std::vector<absl::string_view> lines = absl::StrSplit(head, "\r\n");
  HttpRequest request;
  RETURN_IF_ERROR(ParseRequestLine(lines.empty() ? "" : lines.front(), request));
  for (size_t i = 1; i < lines.size(); ++i) RETURN_IF_ERROR(ParseHeaderLine(lines[i], request));
  RETURN_IF_ERROR(ParseBodySize(request));
  return request;
}

}  // namespace permea::web
