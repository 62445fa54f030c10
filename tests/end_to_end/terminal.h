// A user's shell in a folder of its own, running the real programs.
#ifndef PERMEA_TESTS_END_TO_END_TERMINAL_H_
#define PERMEA_TESTS_END_TO_END_TERMINAL_H_

#include <sys/types.h>

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "gtest/gtest.h"
#include "tests/scratch_folder.h"

namespace permea {

// The fields of a flat JSON object, each as its JSON text.
struct Record {
  double Number(const std::string& name) const;
  std::string Text(const std::string& name) const;
  bool operator==(const Record&) const = default;

  std::map<std::string, std::string> fields;
};

struct Outcome {
  // Standard output through a strict JSON parser: an array of objects, or one object.
  std::vector<Record> Records() const;
  Record OneRecord() const;

  int status = -1;  // the exit status; -1 after a signal
  std::string output;
  std::string errors;
};

// Killed on destruction if it still runs.
class Process {
 public:
  Process(const std::string& folder, const std::string& shell_line);
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process();

  void Signal(int number) const;
  Outcome SoFar() const;
  Outcome Wait();

 private:
  ScratchFolder streams_;
  pid_t id_ = 0;
};

// Polls for up to a minute, and says whether the condition came true.
bool Eventually(const std::function<bool()>& condition);

// Lines run in /bin/sh, with the programs on PATH and no PERMEA_ variables.
class Terminal : public ::testing::Test {
 protected:
  // Cancels what is left, so that no background process outlives the test.
  void TearDown() override;

  // The line must be one command, which then gets the signals.
  std::unique_ptr<Process> Start(const std::string& line) const;
  Outcome Run(const std::string& line) const;
  // Adds --format json, and expects success.
  Outcome Json(const std::string& line) const;

  // Starts permea-server on ./served and returns its address.
  std::string StartServer();

  // Waits until the nth job (from 0) has made tours, and returns its id.
  std::string AwaitTours(size_t index, const std::string& place = "") const;

  ScratchFolder folder_;
  std::unique_ptr<Process> server_;
};

}  // namespace permea

#endif  // PERMEA_TESTS_END_TO_END_TERMINAL_H_
