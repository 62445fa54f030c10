// Credentials from gRPC's C interface, in the class that its C++ server takes.
#ifndef PERMEA_COMPAT_SERVER_CREDENTIALS_H_
#define PERMEA_COMPAT_SERVER_CREDENTIALS_H_

#include <memory>

#include "grpc/grpc_security.h"
#include "grpcpp/security/server_credentials.h"

namespace permea::compat {

// The result owns `credentials`. Give them their processor of headers beforehand.
std::shared_ptr<grpc::ServerCredentials> AdoptCredentials(grpc_server_credentials* credentials);

}  // namespace permea::compat

#endif  // PERMEA_COMPAT_SERVER_CREDENTIALS_H_
