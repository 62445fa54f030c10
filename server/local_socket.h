// The Unix socket on which a server listens for its owner, in a folder that nobody else can enter.
#ifndef PERMEA_SERVER_LOCAL_SOCKET_H_
#define PERMEA_SERVER_LOCAL_SOCKET_H_

#include <memory>
#include <string>

#include "absl/status/statusor.h"

namespace permea {

// A socket's path ends at 107 bytes, so the address goes through an open descriptor of its folder.
// It is therefore good only in this process, and only while a copy of this object lives.
struct LocalAddress {
  std::string target;  // for grpc::CreateChannel
  std::shared_ptr<const void> open_folder;
  // The socket's path if it is outside the data directory, and otherwise empty.
  std::string private_path;
};

// Returns where the server of this directory listens, whichever process that is. Fails with
// kUnavailable if no server has been there yet, and kPermissionDenied if it is another user's.
absl::StatusOr<LocalAddress> FindLocalAddress(const std::string& data_directory);

// Makes, for the server that holds this directory, the address that FindLocalAddress() will give.
// If the directory cannot hold a socket, or cannot keep others from it, that is a private address,
// and the file "socket/elsewhere" names its folder.
absl::StatusOr<LocalAddress> NewLocalAddress(const std::string& data_directory);

// Returns an address in a new temporary folder, which goes with the last copy of the result.
absl::StatusOr<LocalAddress> NewPrivateAddress();

}  // namespace permea

#endif  // PERMEA_SERVER_LOCAL_SOCKET_H_
