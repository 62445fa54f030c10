#include "tests/faults/disk.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <filesystem>
#include <fstream>
#include <mutex>
#include <sstream>

#include "absl/strings/str_cat.h"

namespace permea::server {
namespace {

namespace fs = std::filesystem;

// Held through the calls to the kernel too, so that no image falls in the middle of one.
std::recursive_mutex disk_mutex;
std::atomic<Disk*> present_disk = nullptr;

std::optional<std::string> BytesOf(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  if (!file) return std::nullopt;
  std::ostringstream bytes;
  bytes << file.rdbuf();
  return bytes.str();
}

void AddToImage(const std::string& root, const std::string& name, Image& image) {
  std::error_code gone;  // files come and go meanwhile
  for (fs::directory_iterator at(root + name, gone), end; at != end; at.increment(gone)) {
    const std::string child = absl::StrCat(name, "/", at->path().filename().string());
    if (at->is_directory(gone)) {
      image[child];
      AddToImage(root, child, image);
    } else if (std::optional<std::string> bytes = BytesOf(at->path())) {
      image[child] = std::move(bytes);
    }
  }
}

}  // namespace

Image ImageOf(const std::string& folder) {
  Image image;
  AddToImage(folder, "", image);
  return image;
}

void WriteImage(const Image& image, const std::string& folder) {
  fs::create_directories(folder);
  for (const auto& [name, bytes] : image) {
    if (bytes.has_value()) {
      std::ofstream(folder + name, std::ios::binary) << *bytes;
    } else {
      fs::create_directory(folder + name);
    }
  }
}

Disk::Disk(const Image& image) {
  WriteImage(image, path());
  NoteSynced(path());
  for (const auto& [name, bytes] : image) NoteSynced(path() + name);
  present_disk = this;
}

Disk::~Disk() {
  const std::lock_guard lock(disk_mutex);
  present_disk = nullptr;
  for (const auto& [inode, descriptor] : held_) close(descriptor);
}

void Disk::RecordCrashes() {
  const std::lock_guard lock(disk_mutex);
  recording_ = true;
}

void Disk::Acknowledge() {
  const std::lock_guard lock(disk_mutex);
  ++acknowledged_;
  NoteCrashes(/*at_promise=*/true);
}

std::map<Image, Disk::Moment> Disk::Crashes() {
  const std::lock_guard lock(disk_mutex);
  NoteCrashes();
  recording_ = false;
  return std::move(crashes_);
}

void Disk::FillAfter(int calls, int error) {
  const std::lock_guard lock(disk_mutex);
  calls_left_ = calls;
  error_ = error;
}

int Disk::calls_left() const {
  const std::lock_guard lock(disk_mutex);
  return calls_left_.value_or(0);
}

void Disk::MakeRoom() {
  const std::lock_guard lock(disk_mutex);
  calls_left_.reset();
}

std::optional<ssize_t> Disk::OnWrite(int descriptor, size_t& size) {
  Disk* disk = present_disk;
  if (disk == nullptr || !disk->PathOf(descriptor).has_value()) return std::nullopt;
  disk->NoteCrashes();
  if (disk->full()) {
    errno = disk->error_;
    return -1;
  }
  if (disk->calls_left_.has_value() && --*disk->calls_left_ < 0) size -= size / 2;
  return std::nullopt;
}

void Disk::BeforeEachSync(std::function<void()> wait) {
  const std::lock_guard lock(disk_mutex);
  before_sync_ = std::move(wait);
}

std::optional<int> Disk::OnSync(int descriptor) {
  Disk* disk = present_disk;
  const std::optional<std::string> path = disk ? disk->PathOf(descriptor) : std::nullopt;
  if (!path.has_value()) return std::nullopt;
  if (disk->before_sync_) disk->before_sync_();
  disk->NoteCrashes();
  if (disk->calls_left_.has_value() && --*disk->calls_left_ < 0) {
    errno = disk->error_;
    return -1;
  }
  disk->NoteSynced(*path);
  disk->NoteCrashes();
  return 0;
}

std::optional<std::string> Disk::PathOf(int descriptor) const {
  const std::string link = absl::StrCat("/proc/self/fd/", descriptor);
  std::error_code error;
  const std::string target = fs::read_symlink(link, error);
  if (!target.starts_with(fs::canonical(path(), error).string())) return std::nullopt;
  return link;
}

Disk::Entry Disk::Hold(const std::string& path) {
  const int descriptor = open(path.c_str(), O_PATH | O_CLOEXEC);
  struct stat status {};
  if (fstat(descriptor, &status) != 0) return {};
  if (!held_.try_emplace(status.st_ino, descriptor).second) close(descriptor);
  return {status.st_ino, S_ISDIR(status.st_mode)};
}

Disk::Listing Disk::List(const std::string& folder) {
  Listing listing;
  std::error_code gone;
  for (fs::directory_iterator at(folder, gone), end; at != end; at.increment(gone)) {
    if (at->is_socket(gone)) continue;
    if (const Entry entry = Hold(at->path()); entry.inode != 0) {
      listing[at->path().filename()] = entry;
    }
  }
  return listing;
}

void Disk::AddSurvivors(const std::string& name, Entry entry, bool synced_names, Image& image) {
  if (!entry.folder) {
    image[name] = synced_bytes_[entry.inode];
    return;
  }
  if (!name.empty()) image[name];
  for (const auto& [child, held] :
       synced_names ? synced_names_[entry.inode] : List(path() + name)) {
    AddSurvivors(absl::StrCat(name, "/", child), held, synced_names, image);
  }
}

void Disk::NoteSynced(const std::string& path) {
  const Entry entry = Hold(path);
  if (entry.folder) {
    synced_names_[entry.inode] = List(path);
  } else {
    synced_bytes_[entry.inode] = BytesOf(path).value_or("");
  }
}

void Disk::NoteCrashes(bool at_promise) {
  if (!recording_) return;
  const auto note = [&](const Image& image) {
    Moment& moment = crashes_[image];
    moment = {acknowledged_, moment.at_promise || at_promise};
  };
  note(ImageOf(path()));
  for (bool synced_names : {true, false}) {
    Image image;
    AddSurvivors("", Hold(path()), synced_names, image);
    note(image);
  }
}

}  // namespace permea::server

namespace {

template <typename Function>
Function* FromLibrary(const char* name) {
  return reinterpret_cast<Function*>(dlsym(RTLD_NEXT, name));
}

int SyncThroughDisk(int descriptor, int (*library_sync)(int)) {
  std::unique_lock lock(permea::server::disk_mutex);
  if (const std::optional<int> result = permea::server::Disk::OnSync(descriptor)) return *result;
  lock.unlock();
  return library_sync(descriptor);
}

}  // namespace

// The parameters have glibc's names.
extern "C" ssize_t write(int __fd, const void* __buf, size_t __n) {
  static auto* const library_write = FromLibrary<ssize_t(int, const void*, size_t)>("write");
  struct stat status {};
  if (permea::server::present_disk == nullptr || fstat(__fd, &status) != 0 ||
      !S_ISREG(status.st_mode)) {
    return library_write(__fd, __buf, __n);
  }
  const std::lock_guard lock(permea::server::disk_mutex);
  const std::optional<ssize_t> result = permea::server::Disk::OnWrite(__fd, __n);
  return result.has_value() ? *result : library_write(__fd, __buf, __n);
}

extern "C" int fsync(int __fd) { return SyncThroughDisk(__fd, FromLibrary<int(int)>("fsync")); }

extern "C" int fdatasync(int __fildes) {
  return SyncThroughDisk(__fildes, FromLibrary<int(int)>("fdatasync"));
}
