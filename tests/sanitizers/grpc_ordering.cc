// Tells ThreadSanitizer of the order that gRPC's uninstrumented code imposes, which it cannot see.
//
// scripts/sanitize links this into every program, where these functions stand in front of the
// library's own. A completion is taken to follow every operation that was started before it. That
// is more order than there is, so a race between two calls' handlers can be missed.
#include <absl/synchronization/mutex.h>
#include <dlfcn.h>
#include <grpc/grpc.h>
#include <grpc/support/sync.h>

// NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming)
extern "C" void __tsan_acquire(void* address);
extern "C" void __tsan_release(void* address);

namespace {

char any_call;

// The library's function with the name of the caller.
template <typename Function>
[[gnu::noinline]] Function* Original() {
  Dl_info caller{};
  dladdr(__builtin_return_address(0), &caller);
  return reinterpret_cast<Function*>(dlsym(RTLD_NEXT, caller.dli_sname));
}

// What came before is published, and what others have published is seen afterwards.
class Exchange {
 public:
  explicit Exchange(void* place) : place_(place) { __tsan_release(place_); }
  ~Exchange() { __tsan_acquire(place_); }

 private:
  void* place_;
};

}  // namespace

grpc_call_error grpc_call_start_batch(grpc_call* call, const grpc_op* ops, size_t nops, void* tag,
                                      void* reserved) {
  static auto* const original = Original<decltype(grpc_call_start_batch)>();
  const Exchange exchange(&any_call);
  return original(call, ops, nops, tag, reserved);
}

grpc_event grpc_completion_queue_next(grpc_completion_queue* cq, gpr_timespec deadline,
                                      void* reserved) {
  static auto* const original = Original<decltype(grpc_completion_queue_next)>();
  const Exchange exchange(&any_call);
  return original(cq, deadline, reserved);
}

grpc_event grpc_completion_queue_pluck(grpc_completion_queue* cq, void* tag, gpr_timespec deadline,
                                       void* reserved) {
  static auto* const original = Original<decltype(grpc_completion_queue_pluck)>();
  const Exchange exchange(&any_call);
  return original(cq, tag, deadline, reserved);
}

void grpc_call_unref(grpc_call* call) {
  static auto* const original = Original<decltype(grpc_call_unref)>();
  const Exchange exchange(&any_call);
  original(call);
}

// gRPC locks with these, in its headers too. Abseil has given them the standard library's names.
#if ABSL_LTS_RELEASE_VERSION >= 20250814
#define PERMEA_LOCK lock
#define PERMEA_UNLOCK unlock
#else
#define PERMEA_LOCK Lock
#define PERMEA_UNLOCK Unlock
#endif

void absl::Mutex::PERMEA_LOCK() {
  static auto* const original = Original<void(Mutex*)>();
  original(this);
  __tsan_acquire(this);
}

void absl::Mutex::PERMEA_UNLOCK() {
  static auto* const original = Original<void(Mutex*)>();
  __tsan_release(this);
  original(this);
}

int gpr_cv_wait(gpr_cv* cv, gpr_mu* mu, gpr_timespec abs_deadline) {
  static auto* const original = Original<decltype(gpr_cv_wait)>();
  const Exchange exchange(mu);
  return original(cv, mu, abs_deadline);
}
// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming)
