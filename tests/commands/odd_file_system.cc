// Preloaded into a program, this makes system calls behave as on a cluster's file system:
//
//     ODD_HOST=name        the program is on another machine, where every lock is free
//     ODD_NO_LINKS=1       there are no hard links
//     ODD_NO_SOCKETS=/dir  no socket can be bound below that folder
#include <dlfcn.h>
#include <fcntl.h>
#include <sys/file.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include <cerrno>
#include <cstdarg>
#include <cstdio>
#include <cstdlib>
#include <filesystem>

namespace {

template <typename Function>
Function* Usual(const char* name) {
  return reinterpret_cast<Function*>(dlsym(RTLD_NEXT, name));
}

bool Elsewhere() { return std::getenv("ODD_HOST") != nullptr; }

int Refuse() {
  errno = EPERM;
  return -1;
}

}  // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): glibc's names are reserved.
extern "C" int flock(int descriptor, int operation) noexcept {
  return Elsewhere() ? 0 : Usual<int(int, int)>("flock")(descriptor, operation);
}

extern "C" int fcntl(int descriptor, int command, ...) {
  va_list arguments;
  va_start(arguments, command);
  void* argument = va_arg(arguments, void*);
  va_end(arguments);
  if (Elsewhere() && command == F_SETLK) return 0;
  return Usual<int(int, int, ...)>("fcntl")(descriptor, command, argument);
}

extern "C" int fcntl64(int descriptor, int command, ...) __attribute__((alias("fcntl")));

extern "C" int gethostname(char* name, size_t size) noexcept {
  if (!Elsewhere()) return Usual<int(char*, size_t)>("gethostname")(name, size);
  std::snprintf(name, size, "%s", std::getenv("ODD_HOST"));
  return 0;
}

extern "C" int link(const char* from, const char* to) noexcept {
  if (std::getenv("ODD_NO_LINKS") != nullptr) return Refuse();
  return Usual<int(const char*, const char*)>("link")(from, to);
}

extern "C" int bind(int descriptor, const sockaddr* address, socklen_t size) noexcept {
  const char* folder = std::getenv("ODD_NO_SOCKETS");
  if (folder != nullptr && address->sa_family == AF_UNIX) {
    const char* path = reinterpret_cast<const sockaddr_un*>(address)->sun_path;
    std::error_code ignored;
    if (std::filesystem::weakly_canonical(path, ignored).string().starts_with(folder)) {
      return Refuse();
    }
  }
  return Usual<int(int, const sockaddr*, socklen_t)>("bind")(descriptor, address, size);
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
