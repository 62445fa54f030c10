#include "server/store/lease.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <optional>
#include <random>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/time/clock.h"
#include "core/base/status_macros.h"
#include "server/store/failures.h"

namespace permea::server {
namespace {

namespace fs = std::filesystem;

constexpr absl::Duration kBetweenRenewals = absl::Seconds(1);
constexpr absl::Duration kSilenceOfTheDead = absl::Seconds(20);
// A file that is older than any difference between clocks is watched for a shorter time.
constexpr absl::Duration kLongAgo = absl::Minutes(10);
constexpr absl::Duration kSilenceOfTheLongDead = absl::Seconds(3);
constexpr absl::Duration kBetweenLooks = absl::Milliseconds(50);

struct Machine {
  std::string host;
  std::string boot;  // the same in all containers of a running kernel

  friend bool operator==(const Machine&, const Machine&) = default;
};

struct Holder {
  std::string path;
  Machine machine;
};

std::string PlainWord(std::string text) {
  std::erase_if(text, [](char c) { return !absl::ascii_isalnum(c) && c != '-' && c != '.'; });
  return text;
}

Machine ThisMachine() {
  std::array<char, 65> host{};
  gethostname(host.data(), host.size() - 1);
  std::string boot;
  std::ifstream("/proc/sys/kernel/random/boot_id") >> boot;
  return {PlainWord(host.data()), PlainWord(boot)};
}

absl::StatusOr<std::vector<Holder>> HoldersIn(const std::string& folder) {
  std::vector<Holder> holders;
  std::error_code error;
  for (fs::directory_iterator at(folder, error), end; !error && at != end; at.increment(error)) {
    const std::vector<std::string> parts = absl::StrSplit(at->path().filename().string(), '@');
    if (parts.size() != 4 || parts[0] != "holder") continue;
    holders.push_back({at->path(), {PlainWord(parts[1]), parts[2]}});
  }
  if (error) return WriteOutcome(folder, folder, error.value());
  return holders;
}

// Returns nothing if the file has gone. Opening it makes a network file system ask its server.
std::optional<absl::Time> LastRenewal(const std::string& path) {
  const int file = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (file < 0) return std::nullopt;
  struct stat status {};
  const bool known = fstat(file, &status) == 0;
  close(file);
  return known ? std::optional(absl::TimeFromTimespec(status.st_mtim)) : std::nullopt;
}

std::string StoreOf(const std::string& path_in_folder) {
  return fs::path(path_in_folder).parent_path().parent_path();
}

absl::Status HeldBy(const Holder& holder) {
  return absl::FailedPreconditionError(absl::StrCat(
      "the store in ", StoreOf(holder.path), " is in use on the machine ", holder.machine.host,
      "; run this there, or wait until that has ended. To share a store between machines, start "
      "permea-server on one and connect to that; to compute on many, use shards"));
}

// Returns once the holder has left or has proved to be dead.
absl::Status AwaitEnd(const Holder& holder, const WaitNotice& notice) {
  const std::optional<absl::Time> first = LastRenewal(holder.path);
  const bool old = first.has_value() && absl::Now() - *first > kLongAgo;
  const absl::Duration patience = old ? kSilenceOfTheLongDead : kSilenceOfTheDead;
  // Time is counted in looks, so that none of it passes while this process is suspended.
  for (absl::Duration waited; waited < patience; waited += kBetweenLooks) {
    const std::optional<absl::Time> latest = LastRenewal(holder.path);
    if (!latest.has_value()) return absl::OkStatus();
    if (latest != first) return HeldBy(holder);
    if (waited == kSilenceOfTheLongDead && notice) {
      notice(absl::StrCat("The machine ", holder.machine.host, " has not let go of the store in ",
                          StoreOf(holder.path), ". It is taken over after ",
                          absl::FormatDuration(patience), " without a sign of life."));
    }
    absl::SleepFor(kBetweenLooks);
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<std::unique_ptr<Lease>> Lease::Take(const std::string& folder, bool alone_here,
                                                   const WaitNotice& notice) {
  const Machine here = ThisMachine();
  std::random_device entropy;
  absl::StatusOr<std::vector<Holder>> holders;
  while ((holders = HoldersIn(folder)).ok()) {
    for (const Holder& holder : *holders) {
      if (!alone_here || holder.machine != here) {
        PERMEA_RETURN_IF_ERROR(AwaitEnd(holder, notice));
      }
      if (unlink(holder.path.c_str()) != 0 && errno != ENOENT) {
        return WriteOutcome(folder, holder.path, errno);
      }
    }
    std::string path =
        absl::StrCat(folder, "/holder@", here.host, "@", here.boot, "@", entropy(), entropy());
    const int file = open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    if (file < 0) return WriteOutcome(folder, path, errno);
    close(file);
    holders = HoldersIn(folder);
    if (holders.ok() && holders->size() == 1) return std::unique_ptr<Lease>(new Lease(path));
    // Two newcomers have come at once. Both may step back, so each waits its own time.
    unlink(path.c_str());
    absl::SleepFor(kBetweenLooks * (1 + entropy() % 8));
  }
  return holders.status();
}

absl::Status Lease::CheckHolderIsHere(const std::string& folder) {
  // Another user's folder cannot be listed, and the attempt to attach will say so.
  const std::vector<Holder> holders = HoldersIn(folder).value_or(std::vector<Holder>());
  // A file that a dead holder left stays a moment longer while its successor here watches it.
  const bool elsewhere = holders.size() == 1 && holders.front().machine.boot != ThisMachine().boot;
  return elsewhere ? AwaitEnd(holders.front(), nullptr) : absl::OkStatus();
}

Lease::Lease(std::string path) : path_(std::move(path)) {
  renewer_ = std::thread([this] {
    while (!released_.WaitForNotificationWithTimeout(kBetweenRenewals)) Renew();
  });
}

Lease::~Lease() {
  released_.Notify();
  renewer_.join();
  unlink(path_.c_str());
}

void Lease::Renew() const {
  // Any other failure is the file system's, and the store's next write will meet it too.
  if (utimensat(AT_FDCWD, path_.c_str(), nullptr, 0) == 0 || (errno != ENOENT && errno != ESTALE)) {
    return;
  }
  const std::string message = absl::StrCat(
      "permea: the store in ", StoreOf(path_),
      " has been removed or moved, or another machine has taken it over while this process stood "
      "still. It stops here, and its jobs can be resumed from their last checkpoints.\n");
  std::fputs(message.c_str(), stderr);
  std::_Exit(1);
}

}  // namespace permea::server
