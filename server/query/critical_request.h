// A request for critical points, checked for all that is wrong in itself.
#ifndef PERMEA_SERVER_QUERY_CRITICAL_REQUEST_H_
#define PERMEA_SERVER_QUERY_CRITICAL_REQUEST_H_

#include <vector>

#include "absl/status/statusor.h"
#include "core/analysis/critical.h"
#include "core/model/model.h"
#include "permea/v1/critical.pb.h"

namespace permea::server {

struct CriticalRequest {
  // A line through the phase diagram, and the model that has its data.
  struct Line {
    Model model;
    Path path;
    std::vector<v1::WeightValues> held_weights;  // for the response
  };

  static absl::StatusOr<CriticalRequest> Parse(const v1::FindCriticalPointsRequest& request);

  CriticalOptions options;
  std::vector<Line> lines;  // at least one
};

}  // namespace permea::server

#endif  // PERMEA_SERVER_QUERY_CRITICAL_REQUEST_H_
