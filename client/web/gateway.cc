#include "client/web/gateway.h"

#include <arpa/inet.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <future>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "client/return_if_error.h"
#include "client/web/http_server.h"
#include "client/web/json_calls.h"
#include "client/web/page.h"

namespace permea::web {
namespace {

using httplib::Request;
using httplib::Response;

constexpr std::chrono::milliseconds kHeartbeat(25);
constexpr const char* kLinesType = "application/x-ndjson";
constexpr const char* kContentPolicy =
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
    "require-trusted-types-for 'script'";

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

// Another site can point its own name at our address, and then counts as our origin. It cannot do
// that with an IP address or a name of ours. The port is not checked, since tunnels change it.
absl::Status CheckSite(const Request& request, const std::vector<std::string>& names) {
  const std::string authority = request.get_header_value("Host");
  const std::string host = SplitAuthority(authority).host;
  const auto is_host = [&](const std::string& name) { return absl::EqualsIgnoreCase(name, host); };
  if (!IsIpAddress(host) && absl::c_none_of(names, is_host)) {
    return absl::PermissionDeniedError(
        "this server does not know the host name in the address; use its IP address, or list the "
        "name in permea-server --http-names");
  }
  // A proxy in front may have added TLS.
  const std::string origin = request.get_header_value("Origin");
  if (request.has_header("Origin") && origin != "http://" + authority &&
      origin != "https://" + authority) {
    return absl::PermissionDeniedError("requests from other sites are refused");
  }
  return absl::OkStatus();
}

// httplib bounds only a plain body of known length, and answers ranges without any bound.
absl::Status CheckForm(const Request& request) {
  for (const char* header : {"Transfer-Encoding", "Content-Encoding", "Range"}) {
    if (request.has_header(header)) {
      return absl::InvalidArgumentError(absl::StrCat("send the request without ", header));
    }
  }
  if (request.method == "GET" || request.method == "HEAD") return absl::OkStatus();
  // No browser lets another site send this type without asking us first.
  if (request.method == "POST" && request.has_header("Content-Length") &&
      absl::StartsWith(request.get_header_value("Content-Type"), "application/json")) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(
      "a call is a POST with a Content-Length and the Content-Type application/json");
}

absl::StatusOr<std::string> BearerToken(const Request& request) {
  const std::string header = request.get_header_value("Authorization");
  absl::string_view token = header;
  if (token.empty() ||
      (absl::ConsumePrefix(&token, "Bearer ") && absl::c_all_of(token, absl::ascii_isgraph))) {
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

void Refuse(const absl::Status& status, Response& response) {
  response.status = HttpStatus(status.code());
  response.set_content(ErrorLine(status), kLinesType);
}

void SendFile(const PageFile& file, Response& response) {
  const char* type = file.name.ends_with(".html")  ? "text/html; charset=utf-8"
                     : file.name.ends_with(".js")  ? "text/javascript; charset=utf-8"
                     : file.name.ends_with(".css") ? "text/css; charset=utf-8"
                     : file.name.ends_with(".svg") ? "image/svg+xml"
                                                   : "text/plain; charset=utf-8";
  // Given a whole body, httplib would compress it anew for every request, for up to a second.
  response.set_content_provider(file.content.size(), type,
                                [file](size_t offset, size_t length, httplib::DataSink& sink) {
                                  return sink.write(file.content.data() + offset, length);
                                });
}

}  // namespace

struct Gateway::Parts {
  void SetGuards();
  void SetRoutes();
  absl::StatusOr<int> Bind(const Authority& place);
  absl::Status Answer(const Request& request, Response& response) const;
  void Stream(const JsonCall& call, const Client& client, httplib::DataSink& sink) const;

  GatewayOptions options;
  ClientFor client_for;
  std::unique_ptr<httplib::Server> http;
  int listener = -1;
  std::string url;
  std::atomic<bool> stopping = false;
  std::future<bool> listening;
};

void Gateway::Parts::SetGuards() {
  http->set_default_headers({{"Content-Security-Policy", kContentPolicy},
                             {"Cross-Origin-Opener-Policy", "same-origin"},
                             {"Cross-Origin-Resource-Policy", "same-origin"},
                             {"Referrer-Policy", "same-origin"},
                             {"X-Content-Type-Options", "nosniff"},
                             {"Cache-Control", "no-store"}});
  http->set_pre_routing_handler([this](const Request& request, Response& response) {
    absl::Status status = CheckSite(request, options.host_names);
    status.Update(CheckForm(request));
    if (status.ok()) return httplib::Server::HandlerResponse::Unhandled;
    Refuse(status, response);
    return httplib::Server::HandlerResponse::Handled;
  });
}

void Gateway::Parts::SetRoutes() {
  for (const PageFile& file : PageFiles()) {
    http->Get(file.name == "index.html" ? "/" : "/" + std::string(file.name),
              [file](const Request&, Response& response) { SendFile(file, response); });
  }
  http->Post("/api/([A-Za-z]{1,40})", [this](const Request& request, Response& response) {
    if (const absl::Status status = Answer(request, response); !status.ok()) {
      Refuse(status, response);
    }
  });
}

absl::StatusOr<int> Gateway::Parts::Bind(const Authority& place) {
  http->set_tcp_nodelay(true);
  // By default a second server would silently share the port.
  http->set_socket_options([this](int socket) {
    const int on = 1;
    setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
    listener = socket;
  });
  const int port = place.port == 0 ? http->bind_to_any_port(place.host) : place.port;
  if (port < 0 || (place.port != 0 && !http->bind_to_port(place.host, port))) {
    return absl::UnavailableError(
        absl::StrCat("the explorer cannot listen on ", options.address,
                     "; name an address of this machine, and a free port from 1024 up"));
  }
  listen(listener, SOMAXCONN);  // httplib's backlog is less than one browser opens at once
  return port;
}

absl::Status Gateway::Parts::Answer(const Request& request, Response& response) const {
  ASSIGN_OR_RETURN(const std::string token, BearerToken(request));
  ASSIGN_OR_RETURN(const Client client, client_for(token));
  const JsonCall call{request.matches[1], request.body, request.get_param_value("column")};
  if (call.method == "Query") {
    response.set_chunked_content_provider(kLinesType,
                                          [this, call, client](size_t, httplib::DataSink& sink) {
                                            Stream(call, client, sink);
                                            return true;
                                          });
    return absl::OkStatus();
  }
  std::string lines;
  RETURN_IF_ERROR(Forward(call, client, [&](const std::string& line) {
    lines += line;
    return absl::OkStatus();
  }));
  response.set_content(lines, kLinesType);
  return absl::OkStatus();
}

// Only a write shows that the browser has gone, so a query that is still computing sends blank
// lines.
void Gateway::Parts::Stream(const JsonCall& call, const Client& client,
                            httplib::DataSink& sink) const {
  const auto send = [&](const std::string& line) {
    return sink.write(line.data(), line.size()) ? absl::OkStatus() : absl::CancelledError();
  };
  auto last_beat = std::chrono::steady_clock::now();
  const auto abandoned = [&] {
    const auto now = std::chrono::steady_clock::now();
    if (now - last_beat < kHeartbeat) return false;
    last_beat = now;
    return stopping || !send("\n").ok();
  };
  const absl::Status status = Forward(call, client.WithStop(abandoned), send);
  // If this fails too, the browser has gone and there is nobody to tell.
  if (!status.ok()) send(ErrorLine(status)).IgnoreError();
  sink.done();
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
                                                        ClientFor client_for) {
  RETURN_IF_ERROR(CheckCanStart(options));
  const Authority place = SplitAuthority(options.address);
  options.host_names.insert(options.host_names.end(), {place.host, "localhost", MachineName()});
  auto parts = std::make_unique<Parts>();
  parts->options = std::move(options);
  parts->client_for = std::move(client_for);
  ASSIGN_OR_RETURN(parts->http, NewHttpServer(parts->options));
  parts->SetGuards();
  parts->SetRoutes();
  ASSIGN_OR_RETURN(const int port, parts->Bind(place));

  const std::string& address = parts->options.address;
  const bool everywhere = place.host == "0.0.0.0" || place.host == "::";
  parts->url = absl::StrCat(parts->options.tls_cert_file ? "https://" : "http://",
                            everywhere ? MachineName() : address.substr(0, address.rfind(':')), ":",
                            port, "/");
  parts->listening =
      std::async(std::launch::async, &httplib::Server::listen_after_bind, parts->http.get());
  return std::unique_ptr<Gateway>(new Gateway(std::move(parts)));
}

absl::StatusOr<std::unique_ptr<Gateway>> Gateway::StartInFrontOf(const std::string& target,
                                                                 GatewayOptions options) {
  ASSIGN_OR_RETURN(const Client client, Client::Connect(target, {.retries = 0}));
  return Start(std::move(options),
               [client](const std::string& token) { return client.WithToken(token); });
}

Gateway::Gateway(std::unique_ptr<Parts> parts) : parts_(std::move(parts)) {}

Gateway::~Gateway() {
  parts_->stopping = true;
  // stop() does nothing until the thread has begun to listen.
  while (!parts_->http->is_running() &&
         parts_->listening.wait_for(kHeartbeat) == std::future_status::timeout) {
  }
  parts_->http->stop();
  parts_->listening.wait();
}

const std::string& Gateway::url() const { return parts_->url; }

}  // namespace permea::web
