#ifndef PERMEA_SERVER_TRANSPORT_TCP_ADDRESS_H_
#define PERMEA_SERVER_TRANSPORT_TCP_ADDRESS_H_

#include <string>

#include "absl/status/status.h"

namespace permea::server {

// Tries to bind HOST:PORT, because gRPC would only log why it cannot. Fails with kInvalidArgument
// if that is not the form of the address, and otherwise with kUnavailable.
absl::Status CheckCanListen(const std::string& address);

// Returns false also if the address is malformed or unknown.
bool ResolvesToLoopback(const std::string& address);

// Returns the same host, with another port.
std::string WithPort(const std::string& address, int port);

}  // namespace permea::server

#endif  // PERMEA_SERVER_TRANSPORT_TCP_ADDRESS_H_
