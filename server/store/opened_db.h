// What RocksDB's functions that open a database fill in. It has been a unique_ptr since version 11.
#ifndef PERMEA_SERVER_STORE_OPENED_DB_H_
#define PERMEA_SERVER_STORE_OPENED_DB_H_

#include <memory>
#include <type_traits>
#include <utility>

#include "rocksdb/db.h"
#include "rocksdb/version.h"

namespace permea::server {

using OpenedDb =
    std::conditional_t<(ROCKSDB_MAJOR >= 11), std::unique_ptr<rocksdb::DB>, rocksdb::DB*>;

inline std::unique_ptr<rocksdb::DB> TakeOver(OpenedDb& opened) {
  return std::unique_ptr<rocksdb::DB>(std::exchange(opened, nullptr));
}

}  // namespace permea::server

#endif  // PERMEA_SERVER_STORE_OPENED_DB_H_
