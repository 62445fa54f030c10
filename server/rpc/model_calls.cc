#include "server/rpc/model_calls.h"

#include <algorithm>

#include "core/base/status_macros.h"
#include "core/thermo/fields.h"
#include "server/query/model_jobs.h"
#include "server/specs/specs.h"
#include "server/transport/paging.h"

namespace permea::server {
namespace {

// With 32 batches, such a chunk takes 1.1 MB.
constexpr size_t kBinsPerChunk = 4096;

class HistogramChunks final : public Chunks<v1::HistogramChunk> {
 public:
  HistogramChunks(std::shared_ptr<const Histogram> histogram, bool with_batches)
      : histogram_(std::move(histogram)), batches_(with_batches ? histogram_->lanes - 2 : 0) {}

  bool done() const override { return next_ == histogram_->bins.size(); }

  absl::StatusOr<v1::HistogramChunk> Next(const StopFlag&) override {
    const bool sized = histogram_->model.sized();
    const size_t end =
        std::min(next_ + kBinsPerChunk / (sized ? 1 + kSizeCount : 1), histogram_->bins.size());
    v1::HistogramChunk chunk;
    for (Slot q : histogram_->model.WithRole(Role::kBinned)) {
      v1::HistogramChunk::Coordinate& coordinate = *chunk.add_coordinates();
      coordinate.set_name(histogram_->model.quantity(q).name);
      for (size_t bin = next_; bin < end; ++bin) {
        coordinate.add_values(histogram_->bins[bin].counts[q]);
      }
    }
    for (int size = 0; sized && size < kSizeCount; ++size) AddSize(size, end, *chunk.add_sizes());
    for (; next_ < end; ++next_) {
      const Estimate log_count = histogram_->LogCount(next_);
      chunk.add_log_count(log_count.value);
      chunk.add_log_count_error(log_count.error);
      const double* variants = &histogram_->sums[next_ * histogram_->channels * histogram_->lanes];
      for (int k = 1; k <= batches_; ++k) chunk.add_batch_shifts(variants[k] / variants[0] - 1);
    }
    chunk.set_batches(batches_);
    chunk.set_fractions(histogram_->model.pivoted());
    return chunk;
  }

 private:
  void AddSize(int size, size_t end, v1::HistogramChunk::Size& column) const {
    const Histogram& histogram = *histogram_;
    column.set_name(DescribeField(histogram.model.quantities(), kSizeFields[size]).name);
    std::vector<double> changes(histogram.lanes - 2);
    for (size_t bin = next_; bin < end; ++bin) {
      const double* counts = &histogram.sums[bin * histogram.channels * histogram.lanes];
      const double* sums = counts + (histogram.channels - kSizeCount + size) * histogram.lanes;
      const double mean = sums[0] / counts[0];
      for (size_t k = 0; k < changes.size(); ++k) changes[k] = sums[k + 1] / counts[k + 1] - mean;
      column.add_values(mean);
      column.add_errors(JackknifeError(0, changes));
      column.mutable_batch_changes()->Add(changes.begin(), changes.begin() + batches_);
    }
  }

  const std::shared_ptr<const Histogram> histogram_;
  const int batches_;
  size_t next_ = 0;
};

}  // namespace

absl::StatusOr<v1::ListModelsResponse> HandleListModels(const JobCatalog& jobs,
                                                        const v1::ListModelsRequest& request) {
  PERMEA_ASSIGN_OR_RETURN(const PageRequest page,
                          ParsePageRequest("models/", request.page_size(), request.page_token()));
  v1::ListModelsResponse response;
  size_t bytes = 0;
  std::string last_key = page.after;
  for (const auto& [key, spec] : jobs.Models()) {
    if (key <= last_key) continue;
    if (response.models_size() == page.size || bytes >= kFullPageBytes) {
      response.set_next_page_token(PageToken("models/", last_key));
      break;
    }
    absl::StatusOr<v1::Model> model = HandleGetModel(jobs, spec);
    if (absl::IsNotFound(model.status())) continue;  // deleted just now
    PERMEA_RETURN_IF_ERROR(model.status());
    bytes += model->ByteSizeLong();
    *response.add_models() = *std::move(model);
    last_key = key;
  }
  return response;
}

absl::StatusOr<v1::Model> HandleGetModel(const JobCatalog& jobs, const v1::ModelSpec& spec) {
  PERMEA_ASSIGN_OR_RETURN(const Model model, ParseModel(spec));
  if (model.directed()) return BareSummary(model);
  PERMEA_ASSIGN_OR_RETURN(const ModelJobs model_jobs, ModelJobs::Of(jobs, model));
  return model_jobs.Summary();
}

absl::StatusOr<v1::DeleteModelResponse> HandleDeleteModel(JobManager& jobs,
                                                          const v1::DeleteModelRequest& request) {
  PERMEA_ASSIGN_OR_RETURN(const Model model, ParseModel(request.model()));
  PERMEA_ASSIGN_OR_RETURN(const int deleted, jobs.DeleteModel(model));
  v1::DeleteModelResponse response;
  response.set_deleted_jobs(deleted);
  return response;
}

ChunksOr<v1::HistogramChunk> HandleReadHistogram(Histograms& histograms,
                                                 const v1::ReadHistogramRequest& request,
                                                 const StopFlag& stop) {
  PERMEA_ASSIGN_OR_RETURN(const Model model, ParseModel(request.model()));
  PERMEA_ASSIGN_OR_RETURN(const Selection selection,
                          histograms.Select(model, request.height_rule(), {request.length()}));
  PERMEA_ASSIGN_OR_RETURN(std::shared_ptr<const Histogram> histogram,
                          histograms.Load(selection, request.length(), stop));
  return std::make_unique<HistogramChunks>(std::move(histogram), request.with_batches());
}

}  // namespace permea::server
