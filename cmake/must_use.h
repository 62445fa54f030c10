// Abseil marks its statuses as results that must be used, and RocksDB and gRPC do not. This header
// is read before theirs, and does it for them.
#ifndef PERMEA_CMAKE_MUST_USE_H_
#define PERMEA_CMAKE_MUST_USE_H_

namespace rocksdb {
class [[nodiscard]] Status;
}

namespace grpc {
class [[nodiscard]] Status;
}

#endif  // PERMEA_CMAKE_MUST_USE_H_
