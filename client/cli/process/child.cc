#include "client/cli/process/child.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <filesystem>

#include "absl/cleanup/cleanup.h"
#include "client/cli/output/sink.h"
#include "core/base/status_macros.h"

namespace permea::cli {
namespace {

absl::StatusOr<pid_t> Spawn(std::vector<std::string> words, const std::array<int, 3>& standard,
                            short flags) {
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  for (int i = 0; i < 3; ++i) posix_spawn_file_actions_adddup2(&actions, standard[i], i);
#if __GLIBC_PREREQ(2, 34)
  posix_spawn_file_actions_addclosefrom_np(&actions, 3);
#endif
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, flags);
  std::vector<char*> argv(words.size() + 1);
  for (size_t i = 0; i < words.size(); ++i) argv[i] = words[i].data();

  pid_t child = 0;
  const int error = posix_spawnp(&child, argv[0], &actions, &attributes, argv.data(), environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  if (error == ENOENT) return absl::NotFoundError("cannot find " + words[0]);
  if (error != 0) return SystemError(error, "cannot start " + words[0]);
  return child;
}

std::string ReadToEnd(int descriptor) {
  std::string text;
  std::array<char, 1 << 16> block;
  while (true) {
    const ssize_t size = read(descriptor, block.data(), block.size());
    if (size > 0) {
      text.append(block.data(), size);
    } else if (size == 0 || errno != EINTR) {
      return text;
    }
  }
}

}  // namespace

absl::StatusOr<ChildOutput> RunChild(const std::vector<std::string>& words,
                                     const std::string& input) {
  // Files in memory never fill up as pipes do, so neither process can block the other.
  std::array<int, 3> files = {-1, -1, -1};
  const absl::Cleanup close_files = [&] {
    for (const int file : files) close(file);
  };
  for (int& file : files) {
    file = memfd_create("permea", MFD_CLOEXEC);
    if (file < 0) return SystemError(errno, "cannot start " + words[0]);
  }
  PERMEA_RETURN_IF_ERROR(Sink(files[0], "the input of " + words[0]).Write(input));
  lseek(files[0], 0, SEEK_SET);
  PERMEA_ASSIGN_OR_RETURN(const pid_t child, Spawn(words, files, 0));
  int status = -1;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
  for (const int file : files) lseek(file, 0, SEEK_SET);
  return ChildOutput{status == 0, ReadToEnd(files[1]), ReadToEnd(files[2])};
}

absl::Status StartDetached(std::vector<std::string> words) {
  const int nowhere = open("/dev/null", O_RDWR | O_CLOEXEC);
  const absl::Cleanup close_file = [nowhere] { close(nowhere); };
  return Spawn(std::move(words), {nowhere, nowhere, nowhere}, POSIX_SPAWN_SETSID).status();
}

absl::StatusOr<std::string> StartSelfInBackground(std::vector<std::string> arguments) {
  // The real path gives the process its name. The link still works after an upgrade.
  std::error_code gone;
  const std::filesystem::path path = std::filesystem::canonical("/proc/self/exe", gone);
  arguments.insert(arguments.begin(), gone ? "/proc/self/exe" : path.string());

  std::array<int, 2> pipe_ends{};
  if (pipe2(pipe_ends.data(), O_CLOEXEC) != 0) return SystemError(errno, "cannot open a pipe");
  const int nothing = open("/dev/null", O_RDONLY | O_CLOEXEC);
  const absl::StatusOr<pid_t> child =
      Spawn(std::move(arguments), {nothing, pipe_ends[1], pipe_ends[1]}, POSIX_SPAWN_SETSID);
  close(nothing);
  close(pipe_ends[1]);
  std::string said = ReadToEnd(pipe_ends[0]);
  close(pipe_ends[0]);
  PERMEA_RETURN_IF_ERROR(child.status());
  return said;
}

void LeaveParent() {
  const int nowhere = open("/dev/null", O_WRONLY | O_CLOEXEC);
  dup2(nowhere, STDOUT_FILENO);
  dup2(nowhere, STDERR_FILENO);
  close(nowhere);
  std::error_code ignored;
  std::filesystem::current_path("/", ignored);
}

}  // namespace permea::cli
