#ifndef PERMEA_SERVER_PROCESS_HOME_H_
#define PERMEA_SERVER_PROCESS_HOME_H_

#include <string>

namespace permea {

// Replaces a leading ~ or ~USER, as a shell would have done but for quotes, an equals sign or a
// settings file. A user that does not exist stays as it is, which is also Python's rule.
std::string ExpandHome(const std::string& path);

// Returns what to tell the user if a file has the name `path` as it is written, and is passed over
// for the one at home. Otherwise the result is empty.
std::string RemarkOnLiteralTilde(const std::string& path);

}  // namespace permea

#endif  // PERMEA_SERVER_PROCESS_HOME_H_
