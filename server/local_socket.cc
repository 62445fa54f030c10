#include "server/local_socket.h"

#include <fcntl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <system_error>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/store/data_directory.h"

namespace permea {
namespace {

constexpr char kSocketName[] = "/permea.sock";
constexpr char kSignpostName[] = "/elsewhere";

int OpenFolder(const std::string& path) {
  return open(path.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
}

std::string PathIn(int folder, const char* name) {
  return absl::StrCat("/proc/self/fd/", folder, name);
}

LocalAddress AddressIn(int folder) {
  return {.target = "unix:" + PathIn(folder, kSocketName),
          .open_folder = {nullptr, [folder](const void*) { close(folder); }}};
}

bool IsPrivate(int folder) {
  struct stat status {};
  return fstat(folder, &status) == 0 && (status.st_mode & 077) == 0 &&
         (status.st_uid == geteuid() || geteuid() == 0);
}

// gRPC would print pages about a socket that it cannot bind.
bool CanHoldSocket(int folder) {
  const std::string path = PathIn(folder, "/trial.sock");
  sockaddr_un address = {.sun_family = AF_UNIX};
  path.copy(address.sun_path, sizeof address.sun_path - 1);
  unlink(path.c_str());
  const int trial = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
  const bool bound = bind(trial, reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0;
  close(trial);
  unlink(path.c_str());
  return bound;
}

}  // namespace

absl::StatusOr<LocalAddress> FindLocalAddress(const std::string& data_directory) {
  std::string path = server::DataDirectory::SocketFolder(data_directory);
  std::ifstream signpost(path + kSignpostName);
  if (signpost) std::getline(signpost, path, '\0');
  const int folder = OpenFolder(path);
  const int error = errno;
  if (folder >= 0) {
    LocalAddress address = AddressIn(folder);
    // Anybody can make a temporary folder under a name that has become free.
    if (!signpost.is_open() || IsPrivate(folder)) return address;
  }
  if (folder >= 0 || error == EACCES) {
    return absl::PermissionDeniedError(absl::StrCat(
        data_directory, " is another user's; connect to its server, or use another directory"));
  }
  return absl::UnavailableError(absl::StrCat("no server has a socket in ", data_directory, " (",
                                             std::generic_category().message(error),
                                             "); start one there"));
}

absl::StatusOr<LocalAddress> NewLocalAddress(const std::string& data_directory) {
  const std::string path = server::DataDirectory::SocketFolder(data_directory);
  const std::string signpost = path + kSignpostName;
  unlink(signpost.c_str());
  if (const int folder = OpenFolder(path); folder >= 0) {
    LocalAddress address = AddressIn(folder);
    if (IsPrivate(folder) && CanHoldSocket(folder)) return address;
  }
  PERMEA_ASSIGN_OR_RETURN(LocalAddress address, NewPrivateAddress());
  // On a full disk this fails, and then only a second command is told that it cannot attach.
  std::ofstream(signpost) << std::filesystem::path(address.private_path).parent_path().string();
  return address;
}

absl::StatusOr<LocalAddress> NewPrivateAddress() {
  const std::array<const char*, 3> places = {std::getenv("TMPDIR"), "/tmp", "/dev/shm"};
  for (const char* place : places) {
    if (place == nullptr || *place != '/') continue;
    std::string path = absl::StrCat(place, "/permea-XXXXXX");
    if (mkdtemp(path.data()) == nullptr) continue;
    const int folder = OpenFolder(path);
    const auto remove = [folder, path](const void*) {
      close(folder);
      std::error_code ignored;  // what stays is an empty folder among temporary files
      std::filesystem::remove_all(path, ignored);
    };
    LocalAddress address = {
        "unix:" + PathIn(folder, kSocketName), {nullptr, remove}, path + kSocketName};
    if (IsPrivate(folder) && CanHoldSocket(folder)) return address;
  }
  return absl::FailedPreconditionError(
      "neither the data directory nor a temporary folder can hold the server's Unix socket; set "
      "TMPDIR to a folder on a local Linux file system that you may write in");
}

}  // namespace permea
