#include "server/local_socket.h"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <system_error>

#include "absl/strings/str_cat.h"
#include "server/store/data_directory.h"

namespace permea {
namespace {

constexpr char kSocketName[] = "/permea.sock";

int OpenFolder(const std::string& path) {
  return open(path.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
}

std::string TargetIn(int folder) {
  return absl::StrCat("unix:/proc/self/fd/", folder, kSocketName);
}

}  // namespace

absl::StatusOr<LocalAddress> FindLocalAddress(const std::string& data_directory) {
  const int folder = OpenFolder(server::DataDirectory::SocketFolder(data_directory));
  if (folder < 0) {
    const int error = errno;
    if (error == EACCES) {
      return absl::PermissionDeniedError(absl::StrCat(
          data_directory,
          " is another user's; reach its server with --server, or use another --data"));
    }
    return absl::UnavailableError(absl::StrCat("no server has a socket in ", data_directory, " (",
                                               std::generic_category().message(error),
                                               "); start one there"));
  }
  return LocalAddress{.target = TargetIn(folder),
                      .open_folder = {nullptr, [folder](const void*) { close(folder); }}};
}

absl::StatusOr<LocalAddress> NewPrivateAddress() {
  for (const char* place :
       std::initializer_list<const char*>{std::getenv("TMPDIR"), "/tmp", "/dev/shm"}) {
    if (place == nullptr || *place != '/') continue;
    std::string path = absl::StrCat(place, "/permea-XXXXXX");
    const int folder = mkdtemp(path.data()) != nullptr ? OpenFolder(path) : -1;
    if (folder < 0) continue;
    const auto remove = [folder, path](const void*) {
      close(folder);
      std::error_code ignored;  // what stays is an empty folder among temporary files
      std::filesystem::remove_all(path, ignored);
    };
    return LocalAddress{TargetIn(folder), {nullptr, remove}, path + kSocketName};
  }
  return absl::FailedPreconditionError(
      "the server needs a temporary folder for its socket; name one that you may write in TMPDIR");
}

}  // namespace permea
