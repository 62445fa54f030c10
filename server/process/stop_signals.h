#ifndef PERMEA_SERVER_PROCESS_STOP_SIGNALS_H_
#define PERMEA_SERVER_PROCESS_STOP_SIGNALS_H_

#include <csignal>
#include <vector>

namespace permea {

// Returns the signals on which a program stores its work and leaves. Schedulers send the last three
// as a warning that a limit is near.
inline std::vector<int> StopSignals() {
  std::vector<int> signals = {SIGINT, SIGTERM, SIGXCPU, SIGUSR1, SIGUSR2};
  struct sigaction hangup {};
  sigaction(SIGHUP, nullptr, &hangup);
  if (hangup.sa_handler != SIG_IGN) signals.push_back(SIGHUP);  // nohup ignores it
  return signals;
}

}  // namespace permea

#endif  // PERMEA_SERVER_PROCESS_STOP_SIGNALS_H_
