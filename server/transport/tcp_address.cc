#include "server/transport/tcp_address.h"

#include <netdb.h>
#include <netinet/in.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <memory>
#include <system_error>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/specs/specs.h"

namespace permea::server {
namespace {

using Places = std::shared_ptr<const addrinfo>;

absl::Status CannotListen(const std::string& address, absl::string_view cause,
                          absl::string_view remedy) {
  return absl::UnavailableError(
      absl::StrCat("cannot listen on ", Quoted(address), ": ", cause, "; ", remedy));
}

absl::StatusOr<Places> Resolve(const std::string& address) {
  const size_t colon = address.rfind(':');
  std::string host = address.substr(0, colon);
  const std::string port = colon == std::string::npos ? "" : address.substr(colon + 1);
  const bool bracketed = absl::StartsWith(host, "[") && absl::EndsWith(host, "]");
  if (bracketed) host = host.substr(1, host.size() - 2);
  int number = 0;
  if (host.empty() || (!bracketed && absl::StrContains(host, ':')) ||
      !std::all_of(port.begin(), port.end(), absl::ascii_isdigit) ||
      !absl::SimpleAtoi(port, &number) || number > 65535) {
    return absl::InvalidArgumentError(absl::StrCat("cannot listen on ", Quoted(address),
                                                   "; give HOST:PORT, such as 127.0.0.1:50051"));
  }
  const addrinfo hints{.ai_flags = AI_NUMERICSERV, .ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  if (const int error = getaddrinfo(host.c_str(), port.c_str(), &hints, &found); error != 0) {
    return CannotListen(address, gai_strerror(error), "name an address of this machine");
  }
  return Places(found, freeaddrinfo);
}

bool IsLoopbackPlace(const addrinfo& place) {
  if (place.ai_family == AF_INET) {
    const in_addr host = reinterpret_cast<const sockaddr_in*>(place.ai_addr)->sin_addr;
    return ntohl(host.s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET;
  }
  if (place.ai_family != AF_INET6) return false;
  const in6_addr& host = reinterpret_cast<const sockaddr_in6*>(place.ai_addr)->sin6_addr;
  return std::ranges::equal(host.s6_addr, in6addr_loopback.s6_addr);
}

// Returns errno, or 0.
int TryToBind(const addrinfo& place) {
  const int probe = socket(place.ai_family, place.ai_socktype | SOCK_CLOEXEC, place.ai_protocol);
  if (probe < 0) return errno;
  const int on = 1;
  setsockopt(probe, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
  const int error = bind(probe, place.ai_addr, place.ai_addrlen) == 0 ? 0 : errno;
  close(probe);
  return error;
}

}  // namespace

absl::Status CheckCanListen(const std::string& address) {
  PERMEA_ASSIGN_OR_RETURN(const Places places, Resolve(address));
  // A name may also stand for an address that this machine lacks, as localhost does without IPv6.
  bool bound = false;
  int error = 0;
  for (const addrinfo* place = places.get(); place != nullptr; place = place->ai_next) {
    error = TryToBind(*place);
    if (error == EADDRINUSE) {
      return CannotListen(address, "the port is in use",
                          "stop what listens there, or choose another port");
    }
    bound |= error == 0;
  }
  if (bound) return absl::OkStatus();
  return CannotListen(address, std::generic_category().message(error),
                      "name an address of this machine, and a port from 1024 up");
}

bool ResolvesToLoopback(const std::string& address) {
  const absl::StatusOr<Places> places = Resolve(address);
  if (!places.ok()) return false;
  for (const addrinfo* place = places->get(); place != nullptr; place = place->ai_next) {
    if (!IsLoopbackPlace(*place)) return false;
  }
  return true;
}

std::string WithPort(const std::string& address, int port) {
  return absl::StrCat(address.substr(0, address.rfind(':') + 1), port);
}

}  // namespace permea::server
