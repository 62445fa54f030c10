#include "compat/server_credentials.h"

#include <string>
#include <type_traits>

#include "grpc/grpc.h"

namespace permea::compat {
namespace {

// In newer versions of gRPC, the base class holds the credentials and does all the work.
template <typename Base, bool kIsInterface = std::is_abstract_v<Base>>
class AdoptedCredentials final : public Base {
 public:
  explicit AdoptedCredentials(grpc_server_credentials* credentials) : Base(credentials) {}
};

// In older ones it is an interface.
template <typename Base>
class AdoptedCredentials<Base, true> final : public Base {
 public:
  explicit AdoptedCredentials(grpc_server_credentials* credentials)
      : credentials_(credentials, grpc_server_credentials_release) {}

 private:
  void SetAuthMetadataProcessor(const std::shared_ptr<grpc::AuthMetadataProcessor>&) override {}

  int AddPortToServer(const std::string& address, grpc_server* server) override {
    return grpc_server_add_http2_port(server, address.c_str(), credentials_.get());
  }

  const std::unique_ptr<grpc_server_credentials, void (*)(grpc_server_credentials*)> credentials_;
};

}  // namespace

std::shared_ptr<grpc::ServerCredentials> AdoptCredentials(grpc_server_credentials* credentials) {
  return std::make_shared<AdoptedCredentials<grpc::ServerCredentials>>(credentials);
}

}  // namespace permea::compat
