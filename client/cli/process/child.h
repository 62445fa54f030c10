// Other programs, started without a shell and with no descriptors but their standard three.
#ifndef PERMEA_CLIENT_CLI_PROCESS_CHILD_H_
#define PERMEA_CLIENT_CLI_PROCESS_CHILD_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"

namespace permea::cli {

struct ChildOutput {
  bool succeeded = false;
  std::string output;
  std::string errors;
};

// Runs a program to its end. Fails with kNotFound if `words[0]` is not on PATH.
absl::StatusOr<ChildOutput> RunChild(const std::vector<std::string>& words,
                                     const std::string& input);

// Starts a program that outlives this one, and hears nothing of it.
absl::Status StartDetached(std::vector<std::string> words);

// Starts this same program in a session of its own, where it outlives its terminal. Waits until it
// has called LeaveParent() or has ended, and returns what it wrote before that.
absl::StatusOr<std::string> StartSelfInBackground(std::vector<std::string> arguments);

// Lets go of the output and the working folder of a program that StartSelfInBackground() has
// started.
void LeaveParent();

}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_PROCESS_CHILD_H_
