#include "server/web/gateway.h"

#include <arpa/inet.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <chrono>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "core/base/status_macros.h"
#include "server/web/http_server.h"
#include "server/web/json_calls.h"
#include "server/web/page.h"

namespace permea::web {
namespace {

constexpr std::chrono::milliseconds kHeartbeat(25);
constexpr size_t kLongestToken = 4096;
constexpr const char* kLinesType = "application/x-ndjson";

HttpHeaders PolicyHeaders() {
  return {{"Content-Security-Policy",
           "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
           "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
           "require-trusted-types-for 'script'"},
          {"Cross-Origin-Opener-Policy", "same-origin"},
          {"Cross-Origin-Resource-Policy", "same-origin"},
          {"Referrer-Policy", "same-origin"},
          {"X-Content-Type-Options", "nosniff"},
          {"Cache-Control", "no-store"}};
}

struct Authority {
  std::string host;  // without the brackets of an IPv6 address
  int port = -1;     // -1 if there is none
};

Authority SplitAuthority(const std::string& text) {
  const size_t colon = text.rfind(':');
  int port = 0;
  const bool has_port = colon != std::string::npos &&
                        absl::SimpleAtoi(text.substr(colon + 1), &port) && port >= 0 &&
                        port < 65536;
  const std::string host = has_port ? text.substr(0, colon) : text;
  return {std::string(absl::StripSuffix(absl::StripPrefix(host, "["), "]")), has_port ? port : -1};
}

bool IsIpAddress(const std::string& host) {
  in6_addr address{};
  return inet_pton(AF_INET, host.c_str(), &address) == 1 ||
         inet_pton(AF_INET6, host.c_str(), &address) == 1;
}

std::string MachineName() {
  std::array<char, 256> name{};
  return gethostname(name.data(), name.size() - 1) == 0 ? name.data() : "localhost";
}

// Puts this machine's name in the place of a host that stands for every interface.
std::string Reachable(const std::string& address) {
  const Authority place = SplitAuthority(address);
  const bool everywhere = place.host == "0.0.0.0" || place.host == "::";
  return everywhere ? absl::StrCat(MachineName(), ":", place.port) : address;
}

// Another site can point its own name at our address, and then counts as our origin. It cannot do
// that with an IP address or a name of ours. The port is not checked, since tunnels change it.
absl::Status CheckSite(const HttpRequest& request, const std::vector<std::string>& names) {
  const std::string authority = request.Header("host");
  const std::string host = SplitAuthority(authority).host;
  const auto is_host = [&](const std::string& name) { return absl::EqualsIgnoreCase(name, host); };
  if (!IsIpAddress(host) && absl::c_none_of(names, is_host)) {
    return absl::PermissionDeniedError(
        "this server does not know the host name in the address; use its IP address, or list the "
        "name in permea-server --http-names");
  }
  // A proxy in front may have added TLS.
  const std::string origin = request.Header("origin");
  if (request.headers.contains("origin") && origin != "http://" + authority &&
      origin != "https://" + authority) {
    return absl::PermissionDeniedError("requests from other sites are refused");
  }
  return absl::OkStatus();
}

absl::Status CheckForm(const HttpRequest& request) {
  if (request.method == "GET" || request.method == "HEAD") return absl::OkStatus();
  // No browser lets another site send this type without asking us first.
  if (request.method == "POST" && request.headers.contains("content-length") &&
      absl::StartsWith(request.Header("content-type"), "application/json")) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(
      "a call is a POST with a Content-Length and the Content-Type application/json");
}

absl::StatusOr<std::string> BearerToken(const HttpRequest& request) {
  const std::string header = request.Header("authorization");
  absl::string_view token = header;
  if (token.empty() || (absl::ConsumePrefix(&token, "Bearer ") && token.size() <= kLongestToken &&
                        absl::c_all_of(token, absl::ascii_isgraph))) {
    return std::string(token);
  }
  return absl::UnauthenticatedError("a token is printable ASCII, sent as \"Bearer TOKEN\"");
}

int HttpStatus(absl::StatusCode code) {
  switch (code) {
    case absl::StatusCode::kInvalidArgument:
    case absl::StatusCode::kFailedPrecondition:
      return 400;
    case absl::StatusCode::kUnauthenticated:
      return 401;
    case absl::StatusCode::kPermissionDenied:
      return 403;
    case absl::StatusCode::kNotFound:
      return 404;
    case absl::StatusCode::kAlreadyExists:
      return 409;
    case absl::StatusCode::kResourceExhausted:
      return 429;
    case absl::StatusCode::kUnavailable:
      return 503;
    default:
      return 500;
  }
}

const char* ContentType(const PageFile& file) {
  return file.name.ends_with(".html")  ? "text/html; charset=utf-8"
         : file.name.ends_with(".js")  ? "text/javascript; charset=utf-8"
         : file.name.ends_with(".css") ? "text/css; charset=utf-8"
         : file.name.ends_with(".svg") ? "image/svg+xml"
                                       : "text/plain; charset=utf-8";
}

absl::Status SendFile(HttpExchange& exchange) {
  for (const PageFile& file : PageFiles()) {
    if (exchange.request().path ==
        (file.name == "index.html" ? "/" : "/" + std::string(file.name))) {
      exchange.Respond(200, ContentType(file), {file.content.data(), file.content.size()});
      return absl::OkStatus();
    }
  }
  return absl::NotFoundError("the explorer has no such file; its page is at /");
}

// The names of columns need no percent signs, so none are decoded.
std::string WantedColumn(const HttpRequest& request) {
  for (absl::string_view field : absl::StrSplit(request.query, '&')) {
    if (absl::ConsumePrefix(&field, "column=")) return std::string(field);
  }
  return "";
}

}  // namespace

struct Gateway::Parts {
  void Serve(HttpExchange& exchange) const;
  absl::Status Answer(HttpExchange& exchange) const;
  void Stream(const JsonCall& call, const Upstream& upstream, HttpExchange& exchange) const;

  GatewayOptions options;
  UpstreamFor upstream_for;
  std::string url;
  std::atomic<bool> stopping = false;
  std::unique_ptr<HttpServer> http;  // last, since its threads use the rest
};

void Gateway::Parts::Serve(HttpExchange& exchange) const {
  const HttpRequest& request = exchange.request();
  absl::Status status = CheckSite(request, options.host_names);
  status.Update(CheckForm(request));
  if (status.ok()) status = request.method == "POST" ? Answer(exchange) : SendFile(exchange);
  if (!status.ok()) exchange.Respond(HttpStatus(status.code()), kLinesType, ErrorLine(status));
}

absl::Status Gateway::Parts::Answer(HttpExchange& exchange) const {
  const HttpRequest& request = exchange.request();
  absl::string_view method = request.path;
  if (!absl::ConsumePrefix(&method, "/api/")) {
    return absl::NotFoundError("the explorer takes calls only under /api/");
  }
  PERMEA_ASSIGN_OR_RETURN(const std::string token, BearerToken(request));
  PERMEA_ASSIGN_OR_RETURN(const Upstream upstream, upstream_for(token));
  PERMEA_ASSIGN_OR_RETURN(std::string body, exchange.ReadBody());
  const JsonCall call{std::string(method), std::move(body), WantedColumn(request)};
  if (call.method == "Query" || call.method == "DrawWalks") {
    Stream(call, upstream, exchange);
    return absl::OkStatus();
  }
  if (call.method == "CommandLine") {
    PERMEA_ASSIGN_OR_RETURN(const std::string line,
                            CommandLineAnswer(options.program, options.service_flags, upstream,
                                              [this] { return stopping.load(); }));
    exchange.Respond(200, kLinesType, line);
    return absl::OkStatus();
  }
  std::string lines;
  PERMEA_RETURN_IF_ERROR(Forward(
      call, upstream, [this] { return stopping.load(); },
      [&](const std::string& line) {
        lines += line;
        return absl::OkStatus();
      }));
  exchange.Respond(200, kLinesType, lines);
  return absl::OkStatus();
}

// Only a write shows that the browser has gone, so a query that is still computing sends blank
// lines.
void Gateway::Parts::Stream(const JsonCall& call, const Upstream& upstream,
                            HttpExchange& exchange) const {
  const auto send = [&](const std::string& line) {
    return exchange.SendPart(line) ? absl::OkStatus() : absl::CancelledError();
  };
  auto last_beat = std::chrono::steady_clock::now();
  const auto abandoned = [&] {
    const auto now = std::chrono::steady_clock::now();
    if (now - last_beat < kHeartbeat) return false;
    last_beat = now;
    return stopping || !send("\n").ok();
  };
  exchange.BeginParts(kLinesType);
  const absl::Status status = Forward(call, upstream, abandoned, send);
  // If this fails too, the browser has gone and there is nobody to tell.
  if (!status.ok()) send(ErrorLine(status)).IgnoreError();
  exchange.EndParts();
}

absl::Status CheckCanStart(const GatewayOptions& options) {
  if (const Authority place = SplitAuthority(options.address);
      place.host.empty() || place.port < 0) {
    return absl::InvalidArgumentError(
        "the explorer's address is HOST:PORT, such as 127.0.0.1:8080");
  }
  if (!PageFiles().empty()) return absl::OkStatus();
  return absl::FailedPreconditionError(absl::StrCat(
      "this program was built without the explorer's page: ", std::string(WhyPageIsMissing()),
      "; then run scripts/build again"));
}

absl::StatusOr<std::unique_ptr<Gateway>> Gateway::Start(GatewayOptions options,
                                                        UpstreamFor upstream_for) {
  PERMEA_RETURN_IF_ERROR(CheckCanStart(options));
  const Authority place = SplitAuthority(options.address);
  options.host_names.insert(options.host_names.end(), {place.host, "localhost", MachineName()});
  auto parts = std::make_unique<Parts>();
  parts->options = std::move(options);
  parts->upstream_for = std::move(upstream_for);
  PERMEA_ASSIGN_OR_RETURN(
      parts->http,
      HttpServer::Start(place.host, place.port, parts->options, PolicyHeaders(),
                        [&all = *parts](HttpExchange& exchange) { all.Serve(exchange); }));

  const std::string& address = parts->options.address;
  const std::string bound =
      absl::StrCat(address.substr(0, address.rfind(':')), ":", parts->http->port());
  parts->url =
      absl::StrCat(parts->options.tls_cert_file ? "https://" : "http://", Reachable(bound), "/");
  return std::unique_ptr<Gateway>(new Gateway(std::move(parts)));
}

absl::StatusOr<std::unique_ptr<Gateway>> Gateway::StartInFrontOf(const std::string& target,
                                                                 const std::string& public_address,
                                                                 GatewayOptions options) {
  options.service_flags = {"--server", Reachable(public_address)};
  if (options.tls_cert_file) options.service_flags.emplace_back("--tls");
  return Start(std::move(options), [local = Upstream::Local(target)](const std::string& token) {
    return Upstream{local.channel, token};
  });
}

Gateway::Gateway(std::unique_ptr<Parts> parts) : parts_(std::move(parts)) {}

Gateway::~Gateway() { parts_->stopping = true; }

const std::string& Gateway::url() const { return parts_->url; }

}  // namespace permea::web
