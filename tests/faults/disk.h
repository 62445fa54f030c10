// A disk that loses power or fills up, under the real database and the real file system.
//
// The test program defines write(), fsync() and fdatasync() itself, so RocksDB's calls pass through
// here too. This needs no privilege. Only one Disk may exist at a time; any thread may call it.
#ifndef PERMEA_TESTS_FAULTS_DISK_H_
#define PERMEA_TESTS_FAULTS_DISK_H_

#include <sys/types.h>

#include <functional>
#include <map>
#include <optional>
#include <string>

#include "tests/scratch_folder.h"

namespace permea::server {

// The bytes of each file below a folder, by relative path. A folder has none.
using Image = std::map<std::string, std::optional<std::string>>;

Image ImageOf(const std::string& folder);
void WriteImage(const Image& image, const std::string& folder);

class Disk {
 public:
  // What it holds at first counts as synced.
  explicit Disk(const Image& image = {});
  ~Disk();
  Disk(const Disk&) = delete;
  Disk& operator=(const Disk&) = delete;

  const std::string& path() const { return folder_.path(); }

  // From now on, notes what a crash would leave before each write and after each sync:
  // - a killed process leaves everything;
  // - a power cut leaves only the bytes that were synced, under the names that were synced;
  // - or it leaves those bytes under all names, as a file system with a journal may.
  void RecordCrashes();
  // Counts a promise that the server has made to its client.
  void Acknowledge();
  struct Moment {
    int promises = 0;  // the most that the image has to keep
    bool at_promise = false;
  };
  // Ends the recording.
  std::map<Image, Moment> Crashes();

  // After this many more writes and syncs, they fail with `error`; a write is first cut short.
  void FillAfter(int calls, int error);
  int calls_left() const;
  bool full() const { return calls_left() < 0; }
  void MakeRoom();

  // From now on, each sync waits for this.
  void BeforeEachSync(std::function<void()> wait);

  // For the system calls. An empty result lets the call go on to the kernel.
  static std::optional<ssize_t> OnWrite(int descriptor, size_t& size);
  static std::optional<int> OnSync(int descriptor);

 private:
  struct Entry {
    ino_t inode;
    bool folder;
  };
  using Listing = std::map<std::string, Entry>;

  std::optional<std::string> PathOf(int descriptor) const;
  Entry Hold(const std::string& path);
  Listing List(const std::string& folder);
  void AddSurvivors(const std::string& name, Entry entry, bool synced_names, Image& image);
  void NoteSynced(const std::string& path);
  void NoteCrashes(bool at_promise = false);

  const ScratchFolder folder_;
  std::map<ino_t, int> held_;  // open, so that no other file gets the number
  std::map<ino_t, std::string> synced_bytes_;
  std::map<ino_t, Listing> synced_names_;

  std::function<void()> before_sync_;
  bool recording_ = false;
  int acknowledged_ = 0;
  std::map<Image, Moment> crashes_;

  std::optional<int> calls_left_;  // below 0 once the disk is full
  int error_ = 0;
};

}  // namespace permea::server

#endif  // PERMEA_TESTS_FAULTS_DISK_H_
