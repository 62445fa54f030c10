#include "tests/benchmarks/soak/target.h"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <filesystem>
#include <fstream>

#include "absl/strings/str_cat.h"

namespace permea::soak {

Target::~Target() {
  if (process_ > 0) {
    kill(process_, SIGTERM);
    waitpid(process_, nullptr, 0);
  }
  std::error_code ignored;
  std::filesystem::remove_all(folder_, ignored);
}

absl::Status Target::Start() {
  std::string folder = std::filesystem::temp_directory_path() / "permea-soak-XXXXXX";
  std::array<int, 2> output{};
  if (mkdtemp(folder.data()) == nullptr || pipe2(output.data(), O_CLOEXEC) != 0) {
    return absl::ErrnoToStatus(errno, "cannot prepare the server");
  }
  folder_ = folder;
  const std::string data = folder_ + "/data";
  const std::string token_file = folder_ + "/token";
  std::ofstream(token_file) << token_;
  std::filesystem::permissions(token_file, std::filesystem::perms::owner_read);
  process_ = fork();
  if (process_ == 0) {
    prctl(PR_SET_PDEATHSIG, SIGTERM);  // however the soak ends
    dup2(output[1], STDOUT_FILENO);
    execl(PERMEA_SERVER_PROGRAM, "permea-server", "--data", data.c_str(), "--listen", "127.0.0.1:0",
          "--token-file", token_file.c_str(), "--metrics", "127.0.0.1:0", "--log-level", "warning",
          nullptr);
    _exit(1);
  }
  close(output[1]);
  std::string line;
  for (char c = 0; read(output[0], &c, 1) == 1 && c != '\n';) line += c;
  close(output[0]);
  if (line.empty()) return absl::InternalError("the server did not start");
  address_ = line.substr(line.rfind(' ') + 1);
  return absl::OkStatus();
}

absl::StatusOr<Client> Target::Connect() const {
  // A retry would hide an error.
  return Client::Connect(
      address_, {.connect_timeout = std::chrono::minutes(1), .retries = 0, .token = token_});
}

Footprint Target::Measure() const {
  const std::string process = absl::StrCat("/proc/", process_);
  Footprint footprint;
  std::ifstream status(process + "/status");
  for (std::string word; status >> word;) {
    if (word == "VmRSS:") status >> footprint.resident_mib;
    if (word == "Threads:") status >> footprint.threads;
  }
  footprint.resident_mib /= 1024;
  std::error_code gone;
  footprint.descriptors =
      std::distance(std::filesystem::directory_iterator(process + "/fd", gone), {});
  return footprint;
}

}  // namespace permea::soak
