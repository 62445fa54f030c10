#include "server/process/home.h"

#include <pwd.h>
#include <unistd.h>

#include <cstdlib>

#include "absl/strings/str_cat.h"

namespace permea {

std::string ExpandHome(const std::string& path) {
  if (!path.starts_with('~')) return path;
  const size_t end = std::min(path.find('/'), path.size());
  const std::string user = path.substr(1, end - 1);
  const char* home = user.empty() ? std::getenv("HOME") : nullptr;
  if (home == nullptr) {
    const passwd* account = user.empty() ? getpwuid(getuid()) : getpwnam(user.c_str());
    if (account == nullptr) return path;
    home = account->pw_dir;
  }
  return home + path.substr(end);
}

std::string RemarkOnLiteralTilde(const std::string& path) {
  const std::string expanded = ExpandHome(path);
  if (expanded == path || access(path.c_str(), F_OK) != 0) return "";
  return absl::StrCat(path, " means ", expanded, ". There is also ./", path,
                      " in this folder; name it in that way to use it.");
}

}  // namespace permea
