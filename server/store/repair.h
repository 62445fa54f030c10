// Rebuilds a store that will not open, from the tables that are left in it.
//
// Each job comes back as it was at its last checkpoint that can be found. One that had none comes
// back only if its record can still be read. Nothing is removed: the damaged database is set aside.
// A repair that is cut short can be run again.
#ifndef PERMEA_SERVER_STORE_REPAIR_H_
#define PERMEA_SERVER_STORE_REPAIR_H_

#include <cstdint>
#include <string>
#include <vector>

#include "absl/status/statusor.h"

namespace permea::server {

struct Repair {
  // Where the damaged database now is. It is empty if the store opens, and so has been left as it
  // was.
  std::string set_aside;
  int recovered_jobs = 0;
  // Numbers that were once given and have no job now: it was lost, or had been deleted.
  std::vector<int> absent_jobs;
  // The names of the tables in `set_aside` that could not be read. Anything may be in them.
  std::vector<std::string> unread_tables;
};

// Fails as DataDirectory::Claim() does, and with kNotFound if there is no store. A store with a
// table that is too new for this build is refused untouched.
absl::StatusOr<Repair> RepairStore(const std::string& path);

}  // namespace permea::server

#endif  // PERMEA_SERVER_STORE_REPAIR_H_
