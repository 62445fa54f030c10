// This file must not compile.
#include "absl/status/status.h"
#include "grpcpp/support/status.h"
#include "rocksdb/status.h"

PERMEA_LIBRARY::Status MayFail();

void Carelessly() { MayFail(); }
