#ifndef PERMEA_SERVER_RPC_ANSWERS_H_
#define PERMEA_SERVER_RPC_ANSWERS_H_

#include <cstdint>
#include <vector>

#include "absl/types/span.h"
#include "core/thermo/answer.h"
#include "core/thermo/thermal.h"
#include "permea/v1/query.pb.h"
#include "server/query/points.h"
#include "server/transport/chunks.h"

namespace permea::server {

// The responses to a query: length by length, and at each length point by point.
class AnswerChunks : public Chunks<v1::QueryResponse> {
 public:
  bool done() const final { return length_index_ == lengths_.size(); }
  absl::StatusOr<v1::QueryResponse> Next(const StopFlag& stop) final;

 protected:
  AnswerChunks(Model model, HeightRule rule, const v1::QueryRequest& request, Points points)
      : model_(std::move(model)),
        points_(std::move(points)),
        rule_(rule),
        with_phases_(request.with_phases()),
        lengths_(request.lengths().begin(), request.lengths().end()) {}

  // Calls Tabulate() once, on some of the points from `first` on: few enough to take a moment, and
  // at least one unless it is stopped.
  virtual absl::Status Fill(int length, int64_t first, const StopFlag& stop,
                            v1::QueryResponse& response) = 0;
  // With a temperature, `thermal` has an entry for each answer.
  void Tabulate(absl::Span<const Answer> answers, absl::Span<const ThermalEstimates> thermal,
                const std::vector<Field>& fields, v1::QueryResponse& response) const;

  // Keeps a response near 1 MiB even if every point has a reason.
  static constexpr int64_t kMostPointsPerChunk = 2048;

  const Model model_;
  const Points points_;

 private:
  void AddWeights(absl::Span<const Answer> answers, v1::QueryResponse& response) const;
  void AddThermalColumns(absl::Span<const ThermalEstimates> thermal,
                         v1::QueryResponse& response) const;

  const HeightRule rule_;
  const bool with_phases_;
  const std::vector<int> lengths_;
  size_t length_index_ = 0;
  int64_t next_point_ = 0;
};

}  // namespace permea::server

#endif  // PERMEA_SERVER_RPC_ANSWERS_H_
