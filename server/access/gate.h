// Applies an AccessPolicy to one listening address.
//
// A call is judged by its headers, inside gRPC: one that is refused reaches no handler, and its
// request is never read. That covers every service of the server, present or future.
#ifndef PERMEA_SERVER_ACCESS_GATE_H_
#define PERMEA_SERVER_ACCESS_GATE_H_

#include <functional>
#include <memory>

#include "grpcpp/security/server_credentials.h"
#include "server/access/policy.h"

namespace permea::server {

// It is called on gRPC's threads, which may keep it after their server is gone.
using RefusalObserver = std::function<void(absl::string_view method, const absl::Status& refusal)>;

std::shared_ptr<grpc::ServerCredentials> GatedCredentials(AccessPolicy policy,
                                                          RefusalObserver on_refusal);

}  // namespace permea::server

#endif  // PERMEA_SERVER_ACCESS_GATE_H_
