#include "server/rpc/query_calls.h"

#include <algorithm>
#include <optional>

#include "core/base/status_macros.h"
#include "server/rpc/answers.h"
#include "server/rpc/directed_calls.h"
#include "server/specs/specs.h"

namespace permea::server {
namespace {

// A point outside a grid visits every bin.
constexpr int64_t kListedPointsPerChunk = 128;

class ReweightedChunks final : public AnswerChunks {
 public:
  ReweightedChunks(Histograms& histograms, Selection selection, const v1::QueryRequest& request,
                   Points points)
      : AnswerChunks(selection.model, request, std::move(points)),
        histograms_(histograms),
        selection_(std::move(selection)) {}

 private:
  absl::Status Fill(int length, int64_t first, const StopFlag& stop,
                    v1::QueryResponse& response) override {
    if (first == 0) {
      PERMEA_RETURN_IF_ERROR(BeginLength(length, stop));
    }
    Tabulate(AnswerFrom(first, stop), ReportedFields(model_), response);
    return absl::OkStatus();
  }

  std::vector<Answer> AnswerFrom(int64_t first, const StopFlag& stop) {
    if (scan_.has_value()) return scan_->Next(kMostPointsPerChunk, stop);
    std::vector<Weights> listed;
    for (int64_t i = first; i < std::min(first + kListedPointsPerChunk, points_.size()); ++i) {
      listed.push_back(points_.WeightsAt(i));
    }
    return reweighter_->AtEach(listed, stop);
  }

  absl::Status BeginLength(int length, const StopFlag& stop) {
    scan_.reset();
    scan_lease_.reset();
    reweighter_.reset();
    PERMEA_ASSIGN_OR_RETURN(reweighter_, histograms_.Prepare(selection_, length, stop));
    if (std::optional<WeightGrid> grid = points_.AsGrid(model_)) {
      PERMEA_ASSIGN_OR_RETURN(scan_lease_, histograms_.ReserveScan(*reweighter_, stop));
      scan_.emplace(*reweighter_, *std::move(grid));
    }
    return absl::OkStatus();
  }

  Histograms& histograms_;
  const Selection selection_;
  SharedReweighter reweighter_;
  std::unique_ptr<MemoryShare::Lease> scan_lease_;
  std::optional<GridScan> scan_;
};

}  // namespace

ChunksOr<v1::QueryResponse> HandleQuery(Histograms& histograms, const v1::QueryRequest& request) {
  PERMEA_ASSIGN_OR_RETURN(const Model model, ParseModel(request.model()));
  PERMEA_ASSIGN_OR_RETURN(Points points, Points::Parse(model, request));
  if (model.directed()) return QueryDirected(model, request, std::move(points));
  PERMEA_ASSIGN_OR_RETURN(Selection selection,
                          histograms.Select(model, request.height_rule(), request.lengths()));
  return std::make_unique<ReweightedChunks>(histograms, std::move(selection), request,
                                            std::move(points));
}

}  // namespace permea::server
