// What a request for walks asks for, checked against the model and its jobs.
#ifndef PERMEA_SERVER_RPC_WALK_REQUEST_H_
#define PERMEA_SERVER_RPC_WALK_REQUEST_H_

#include <cstdint>
#include <optional>

#include "absl/status/statusor.h"
#include "core/thermo/thermal.h"
#include "core/walks/walk.h"
#include "permea/v1/walks.pb.h"
#include "server/catalog/job_catalog.h"

namespace permea::server {

struct WalkRequest {
  static absl::StatusOr<WalkRequest> Parse(const JobCatalog& jobs,
                                           const v1::DrawWalksRequest& request);

  WalkEnsemble ensemble;
  std::optional<Thermal> thermal;
  int count;
  uint64_t seed;
  bool has_samples;  // whether a job has some at the ensemble's length
};

}  // namespace permea::server

#endif  // PERMEA_SERVER_RPC_WALK_REQUEST_H_
