#include "server/rpc/critical_calls.h"

#include <map>
#include <numeric>

#include "core/analysis/critical.h"
#include "core/base/status_macros.h"
#include "server/query/critical_request.h"

namespace permea::server {
namespace {

constexpr int kUsualDirectedLength = 1024;

v1::Finding ToProto(const Finding& finding) {
  v1::Finding proto;
  proto.set_quantity(finding.quantity);
  proto.set_method(finding.method);
  if (finding.estimate.has_value()) {
    v1::Finding::Estimate& estimate = *proto.mutable_estimate();
    estimate.set_value(finding.estimate->value);
    estimate.set_error(finding.estimate->error);
    estimate.set_systematic_error(finding.estimate->systematic_error);
    estimate.set_shortest_length(finding.shortest_fitted);
    estimate.set_correction_terms(finding.correction_terms);
  } else {
    proto.set_reason(finding.reason);
  }
  for (const Finding::Point& point : finding.points) {
    proto.mutable_points()->add_lengths(point.length);
    proto.mutable_points()->add_x(point.x);
    proto.mutable_points()->add_values(point.value);
    proto.mutable_points()->add_errors(point.error);
  }
  for (const Finding::FitPoint& point : finding.fit) {
    proto.mutable_fit()->add_x(point.x);
    proto.mutable_fit()->add_values(point.value);
  }
  return proto;
}

v1::ExponentCurve ToProto(const ExponentCurve& curve) {
  v1::ExponentCurve proto;
  proto.set_quantity(curve.quantity);
  proto.set_length(curve.length);
  for (const ExponentCurve::Point& point : curve.points) {
    proto.add_weights(point.weight);
    proto.add_values(point.value);
    proto.add_errors(point.error);
  }
  return proto;
}

v1::Order ToProto(const Order& order) {
  v1::Order proto;
  proto.set_verdict(std::string(order.VerdictName()));
  proto.set_confidence(std::string(order.ConfidenceName()));
  proto.set_evidence(order.evidence);
  return proto;
}

v1::Collapse CollapseProto(const Model& model, const CriticalAnalysis& analysis) {
  v1::Collapse proto;
  proto.set_field(DescribeField(model.quantities(), analysis.collapsed_field).name);
  for (const CollapsedCurve& curve : analysis.collapsed_curves) {
    v1::Collapse::Curve& out = *proto.add_curves();
    out.set_length(curve.length);
    for (const CollapsedCurve::Point& point : curve.points) {
      out.add_weights(point.weight);
      out.add_x(point.x);
      out.add_values(point.scaled.value);
      out.add_errors(point.scaled.error);
      out.add_unscaled_values(point.unscaled.value);
      out.add_unscaled_errors(point.unscaled.error);
    }
  }
  return proto;
}

// What one line is analysed from. Directed walks have no selection, and the lines of one model
// share theirs.
struct LineData {
  std::vector<int> lengths;
  std::shared_ptr<const Selection> selection;
};

absl::StatusOr<LineData> FindData(const JobCatalog& jobs, const Histograms& histograms,
                                  const Model& model, const CriticalOptions& options,
                                  v1::HeightRule rule) {
  std::vector<int> kept;
  if (model.directed()) {
    kept.resize(options.longest.value_or(kUsualDirectedLength));
    std::iota(kept.begin(), kept.end(), 1);
  } else {
    PERMEA_ASSIGN_OR_RETURN(const ModelJobs model_jobs, ModelJobs::Of(jobs, model));
    const v1::Model summary = model_jobs.Summary();
    if (summary.lengths().empty()) {
      return absl::FailedPreconditionError(
          model.Title() + " has no samples yet; wait for its job, or resume it if it has stopped");
    }
    kept.assign(summary.lengths().begin(), summary.lengths().end());
  }
  PERMEA_ASSIGN_OR_RETURN(const std::vector<int> lengths, AnalysedLengths(options, kept));
  if (model.directed()) return LineData{lengths};
  PERMEA_ASSIGN_OR_RETURN(const Selection selection, histograms.Select(model, rule, lengths));
  return LineData{lengths, std::make_shared<Selection>(selection)};
}

// The responses of FindCriticalPoints, one for each line.
class CriticalChunks final : public Chunks<v1::FindCriticalPointsResponse> {
 public:
  CriticalChunks(Histograms& histograms, CriticalRequest request, std::vector<LineData> data,
                 bool with_curves)
      : histograms_(histograms),
        request_(std::move(request)),
        data_(std::move(data)),
        with_curves_(with_curves) {}

  bool done() const override { return next_ == data_.size(); }

  absl::StatusOr<v1::FindCriticalPointsResponse> Next(const StopFlag& stop) override {
    const CriticalRequest::Line& line = request_.lines[next_];
    const LineData& data = data_[next_++];
    PERMEA_ASSIGN_OR_RETURN(const Slice slice, SliceOf(line, data, stop));
    PERMEA_ASSIGN_OR_RETURN(const CriticalAnalysis analysis,
                            AnalyseCritical(slice, request_.options, stop));
    return Respond(line, analysis);
  }

 private:
  absl::StatusOr<Slice> SliceOf(const CriticalRequest::Line& line, const LineData& data,
                                const StopFlag& stop) {
    if (data.selection == nullptr) return DirectedSlice(line.path, data.lengths);
    // The lines of one model share its histograms, which the cache may be too small to hold.
    if (loaded_.empty() || loaded_.front()->model().Key() != line.model.Key()) {
      loaded_.clear();
      int64_t loaded_bytes = 0;
      for (int length : data.lengths) {
        PERMEA_ASSIGN_OR_RETURN(SharedReweighter reweighter,
                                histograms_.Prepare(*data.selection, length, stop, loaded_bytes));
        loaded_bytes += reweighter->bytes();
        loaded_.push_back(std::move(reweighter));
      }
    }
    std::vector<Reweighter> reweighters;
    reweighters.reserve(loaded_.size());
    for (const SharedReweighter& reweighter : loaded_) reweighters.push_back(*reweighter);
    return HistogramSlice(line.path, std::move(reweighters));
  }

  v1::FindCriticalPointsResponse Respond(const CriticalRequest::Line& line,
                                         const CriticalAnalysis& analysis) const {
    v1::FindCriticalPointsResponse response;
    response.mutable_held_weights()->Add(line.held_weights.begin(), line.held_weights.end());
    response.mutable_lengths()->Add(analysis.lengths.begin(), analysis.lengths.end());
    response.set_order_parameter(analysis.order_parameter.name);
    for (const Finding& finding : analysis.findings) *response.add_findings() = ToProto(finding);
    response.set_preferred(analysis.preferred);
    *response.mutable_order() = ToProto(analysis.order);
    if (request_.options.collapse.has_value())
      *response.mutable_collapse() = CollapseProto(line.model, analysis);
    for (const ExponentCurve& curve : analysis.exponent_curves) {
      if (with_curves_) *response.add_exponent_curves() = ToProto(curve);
    }
    return response;
  }

  Histograms& histograms_;
  const CriticalRequest request_;
  const std::vector<LineData> data_;
  const bool with_curves_;
  size_t next_ = 0;
  std::vector<SharedReweighter> loaded_;
};

}  // namespace

ChunksOr<v1::FindCriticalPointsResponse> HandleFindCriticalPoints(
    const JobCatalog& jobs, Histograms& histograms, const v1::FindCriticalPointsRequest& request) {
  PERMEA_ASSIGN_OR_RETURN(CriticalRequest parsed, CriticalRequest::Parse(request));
  std::vector<LineData> data;
  for (const CriticalRequest::Line& line : parsed.lines) {
    PERMEA_ASSIGN_OR_RETURN(LineData found, data.empty() || request.fix_across()
                                                ? FindData(jobs, histograms, line.model,
                                                           parsed.options, request.height_rule())
                                                : data.front());
    data.push_back(std::move(found));
  }
  return std::make_unique<CriticalChunks>(histograms, std::move(parsed), std::move(data),
                                          request.with_exponent_curves());
}

}  // namespace permea::server
