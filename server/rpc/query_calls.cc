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
// The temperature varies fastest, and moves the weights whose sums cost most. So its points are
// answered this many at a time, in an order of their own.
constexpr int64_t kThermalPointsPerBlock = 1 << 15;

class ReweightedChunks final : public AnswerChunks {
 public:
  ReweightedChunks(Histograms& histograms, Selection selection, const v1::QueryRequest& request,
                   Points points)
      : AnswerChunks(selection.model, selection.rule, request, std::move(points)),
        histograms_(histograms),
        selection_(std::move(selection)) {}

 private:
  absl::Status Fill(int length, int64_t first, const StopFlag& stop,
                    v1::QueryResponse& response) override {
    if (first == 0) {
      PERMEA_RETURN_IF_ERROR(BeginLength(length, stop));
    }
    if (!points_.has_temperature()) {
      Tabulate(AnswerFrom(first, stop), {}, ReportedFields(model_), response);
      return absl::OkStatus();
    }
    const int64_t offset = first % kThermalPointsPerBlock;
    if (offset == 0) AnswerBlock(first, stop);
    Tabulate(absl::MakeConstSpan(block_).subspan(offset, kMostPointsPerChunk),
             absl::MakeConstSpan(block_thermal_).subspan(offset, kMostPointsPerChunk),
             ReportedFields(model_), response);
    return absl::OkStatus();
  }

  std::vector<Weights> WeightsFrom(int64_t first, int64_t most) const {
    std::vector<Weights> listed;
    for (int64_t i = first; i < std::min(first + most, points_.size()); ++i) {
      listed.push_back(points_.WeightsAt(i));
    }
    return listed;
  }

  void AnswerBlock(int64_t first, const StopFlag& stop) {
    const std::vector<Weights> listed = WeightsFrom(first, kThermalPointsPerBlock);
    block_.resize(listed.size());
    block_thermal_.resize(listed.size());
    reweighter_->ForEachPoint(listed, stop, [&](size_t i, const ReplicatedAnswer& result) {
      block_[i] = result.answer;
      block_thermal_[i] = points_.ThermalAt(first + i)->WithErrors(result);
    });
  }

  std::vector<Answer> AnswerFrom(int64_t first, const StopFlag& stop) {
    if (scan_.has_value()) return scan_->Next(kMostPointsPerChunk, stop);
    return reweighter_->AtEach(WeightsFrom(first, kListedPointsPerChunk), stop);
  }

  absl::Status BeginLength(int length, const StopFlag& stop) {
    scan_.reset();
    scan_lease_.reset();
    reweighter_.reset();
    PERMEA_ASSIGN_OR_RETURN(reweighter_, histograms_.Prepare(selection_, length, stop));
    if (std::optional<WeightGrid> grid = points_.AsGrid(model_)) {
      PERMEA_ASSIGN_OR_RETURN(scan_lease_, histograms_.ReserveScan(*reweighter_, stop));
      scan_.emplace(*reweighter_, *std::move(grid));
    } else if (points_.has_temperature()) {
      // The partial sums last only while a block is answered, but the block may wait for a client.
      const int64_t bytes = std::min(kThermalPointsPerBlock, points_.size()) *
                            (sizeof(Answer) + sizeof(ThermalEstimates));
      PERMEA_ASSIGN_OR_RETURN(scan_lease_, histograms_.Reserve(bytes, stop, reweighter_->bytes()));
      scan_lease_->Settle(bytes);
    }
    return absl::OkStatus();
  }

  Histograms& histograms_;
  const Selection selection_;
  SharedReweighter reweighter_;
  std::unique_ptr<MemoryShare::Lease> scan_lease_;
  std::optional<GridScan> scan_;
  std::vector<Answer> block_;
  std::vector<ThermalEstimates> block_thermal_;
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
