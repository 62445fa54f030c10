#include "server/access/gate.h"

#include "compat/server_credentials.h"
#include "grpc/grpc.h"
#include "grpc/grpc_security.h"

namespace permea::server {
namespace {

struct Gate {
  AccessPolicy policy;
  RefusalObserver on_refusal;
};

absl::string_view TextOf(const grpc_slice& slice) {
  return {reinterpret_cast<const char*>(GRPC_SLICE_START_PTR(slice)), GRPC_SLICE_LENGTH(slice)};
}

void JudgeCall(void* state, grpc_auth_context* /*peer*/, const grpc_metadata* headers, size_t count,
               grpc_process_auth_metadata_done_cb done, void* call) {
  const Gate& gate = *static_cast<const Gate*>(state);
  absl::string_view method;
  absl::string_view authorization;
  for (size_t i = 0; i < count; ++i) {
    if (TextOf(headers[i].key) == ":path") method = TextOf(headers[i].value);
    if (TextOf(headers[i].key) == "authorization") authorization = TextOf(headers[i].value);
  }
  const absl::Status verdict = gate.policy.Admit(method, authorization);
  if (!verdict.ok()) gate.on_refusal(method, verdict);
  done(call, nullptr, 0, nullptr, 0, static_cast<grpc_status_code>(verdict.code()),
       std::string(verdict.message()).c_str());
}

grpc_server_credentials* NewTlsCredentials(const TlsIdentity& tls) {
  grpc_ssl_pem_key_cert_pair pair = {tls.key.c_str(), tls.certificates.c_str()};
  const bool mutual = tls.client_authorities.has_value();
  return grpc_ssl_server_credentials_create_ex(
      mutual ? tls.client_authorities->c_str() : nullptr, &pair, 1,
      mutual ? GRPC_SSL_REQUEST_AND_REQUIRE_CLIENT_CERTIFICATE_AND_VERIFY
             : GRPC_SSL_DONT_REQUEST_CLIENT_CERTIFICATE,
      nullptr);
}

}  // namespace

// Uses gRPC's C interface, since its C++ credentials take no processor of headers without TLS.
std::shared_ptr<grpc::ServerCredentials> GatedCredentials(AccessPolicy policy,
                                                          RefusalObserver on_refusal) {
  grpc_server_credentials* const credentials =
      policy.tls ? NewTlsCredentials(*policy.tls) : grpc_insecure_server_credentials_create();
  if (policy.tokens) {
    grpc_server_credentials_set_auth_metadata_processor(
        credentials, {.process = JudgeCall,
                      .destroy = [](void* state) { delete static_cast<Gate*>(state); },
                      .state = new Gate{std::move(policy), std::move(on_refusal)}});
  }
  return compat::AdoptCredentials(credentials);
}

}  // namespace permea::server
