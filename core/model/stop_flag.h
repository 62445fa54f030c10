#ifndef PERMEA_CORE_MODEL_STOP_FLAG_H_
#define PERMEA_CORE_MODEL_STOP_FLAG_H_

#include <atomic>

namespace permea {

// A flag that another thread raises to end a long computation, which looks at it every few
// milliseconds.
using StopFlag = std::atomic<bool>;

}  // namespace permea

#endif  // PERMEA_CORE_MODEL_STOP_FLAG_H_
