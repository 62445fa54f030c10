#include "server/rpc/walk_calls.h"

#include <algorithm>
#include <memory>
#include <optional>
#include <string>
#include <utility>

#include "core/base/status_macros.h"
#include "core/thermo/thermal.h"
#include "core/walks/walk_doubts.h"
#include "core/walks/walk_source.h"
#include "server/rpc/walk_request.h"

namespace permea::server {
namespace {

// This keeps a response below 1 MiB, unless one walk is longer.
constexpr int kStepsInAResponse = 1 << 14;

// A source, with the memory that it holds between its draws. The last one outlives its lease, and
// then takes up to some 20 MB beside the share.
struct HeldSource {
  std::unique_ptr<MemoryShare::Lease> lease;
  std::shared_ptr<const WalkSource> walks;
};

absl::StatusOr<HeldSource> HoldSource(Histograms& histograms, LastWalkSource& last_source,
                                      const WalkEnsemble& ensemble, const StopFlag& stop) {
  HeldSource held;
  PERMEA_ASSIGN_OR_RETURN(held.lease, histograms.Reserve(PeakBytesOfDrawing(ensemble), stop));
  PERMEA_ASSIGN_OR_RETURN(held.walks, last_source.FindOrCreate(ensemble, stop));
  held.lease->Settle(BytesOfWalkSource(ensemble));
  return held;
}

// Returns what the jobs say at the point, if they have samples that give ln Z.
absl::StatusOr<std::optional<Answer>> AnswerOfJobs(Histograms& histograms,
                                                   const WalkRequest& request,
                                                   const StopFlag& stop) {
  const WalkEnsemble& ensemble = request.ensemble;
  if (!request.has_samples || ensemble.model.pivoted()) return std::nullopt;
  const int length = ensemble.length;
  PERMEA_ASSIGN_OR_RETURN(Selection selection,
                          histograms.Select(ensemble.model, v1::HEIGHT_RULE_UNSPECIFIED, {length}));
  selection.rule = ensemble.height_rule;
  PERMEA_ASSIGN_OR_RETURN(const SharedReweighter reweighter,
                          histograms.Prepare(selection, length, stop));
  return reweighter->At(ensemble.weights);
}

v1::DrawWalksResponse HeaderOfWalks(const WalkRequest& request) {
  const WalkEnsemble& ensemble = request.ensemble;
  const Model& model = ensemble.model;
  v1::DrawWalksResponse header;
  header.set_length(ensemble.length);
  header.set_dimension(model.dimension());
  header.set_seed(request.seed);
  const auto add_weight = [&](const char* name, double value) {
    v1::WeightValues& weight = *header.add_weights();
    weight.set_name(name);
    weight.add_values(value);
  };
  for (Slot q : model.Reported()) add_weight(model.quantity(q).weight, ensemble.weights[q]);
  if (request.thermal.has_value()) {
    add_weight(kTemperatureName, request.thermal->temperature);
    add_weight(kForceName, request.thermal->force());
  }
  for (int vertex = 0; !model.sequence().empty() && vertex <= ensemble.length; ++vertex) {
    header.mutable_letters()->push_back(model.sequence().IsPolar(vertex) ? 'P' : 'H');
  }
  header.set_interface_dimension(model.is_in_bulk() ? 0 : model.interface_dimension());
  header.set_wall(ensemble.HasWall());
  if (model.ceiling().has_value()) {
    Site top = {};
    top[model.dimension() - 1] = *model.ceiling();
    header.set_ceiling(PositionOf(model.lattice(), top)[model.dimension() - 1]);
  }
  return header;
}

void EncodeWalk(const WalkEnsemble& ensemble, const WalkSites& sites, v1::Walk& walk) {
  const Model& model = ensemble.model;
  const WalkMeasures measures = MeasureWalk(ensemble, sites);
  for (Slot q : model.Reported()) {
    (*walk.mutable_quantities())[model.quantity(q).name] = measures.counts[q];
  }
  for (const Site& site : sites) {
    const auto position = PositionOf(model.lattice(), site);
    walk.mutable_positions()->Add(position.begin(), position.begin() + model.dimension());
    walk.add_sides(SideOf(ensemble.LayerOf(site)));
  }
  for (const auto& [earlier, later] : measures.contacts) {
    walk.add_contacts(earlier);
    walk.add_contacts(later);
  }
}

class WalkChunks final : public Chunks<v1::DrawWalksResponse> {
 public:
  WalkChunks(Histograms& histograms, WalkRequest request, HeldSource source,
             v1::DrawWalksResponse header)
      : histograms_(histograms),
        request_(std::move(request)),
        source_(std::move(source)),
        header_(std::move(header)) {}

  bool done() const override { return drawn_ == request_.count; }

  absl::StatusOr<v1::DrawWalksResponse> Next(const StopFlag& stop) override {
    const WalkEnsemble& ensemble = request_.ensemble;
    PERMEA_ASSIGN_OR_RETURN(
        const std::unique_ptr<MemoryShare::Lease> lease,
        histograms_.Reserve(PeakBytesOfDrawing(ensemble), stop, BytesOfWalkSource(ensemble)));
    const int count =
        std::min(request_.count - drawn_, std::max(1, kStepsInAResponse / (ensemble.length + 4)));
    v1::DrawWalksResponse response = header_;
    for (const WalkSites& sites : source_.walks->Draw(request_.seed, drawn_, count, stop)) {
      EncodeWalk(ensemble, sites, *response.add_walks());
    }
    if (stop) return absl::CancelledError();
    drawn_ += response.walks_size();
    return response;
  }

 private:
  Histograms& histograms_;
  const WalkRequest request_;
  const HeldSource source_;
  const v1::DrawWalksResponse header_;
  int drawn_ = 0;
};

}  // namespace

ChunksOr<v1::DrawWalksResponse> HandleDrawWalks(const JobCatalog& jobs, Histograms& histograms,
                                                LastWalkSource& last_source,
                                                const v1::DrawWalksRequest& request,
                                                const StopFlag& stop) {
  PERMEA_ASSIGN_OR_RETURN(WalkRequest parsed, WalkRequest::Parse(jobs, request));
  PERMEA_ASSIGN_OR_RETURN(const std::optional<Answer> of_jobs,
                          AnswerOfJobs(histograms, parsed, stop));
  PERMEA_ASSIGN_OR_RETURN(HeldSource source,
                          HoldSource(histograms, last_source, parsed.ensemble, stop));
  v1::DrawWalksResponse header = HeaderOfWalks(parsed);
  header.set_reason(std::string(DoubtOfWalks(parsed.ensemble, source.walks->trial(), of_jobs)));
  header.set_reliable(header.reason().empty());
  return std::make_unique<WalkChunks>(histograms, std::move(parsed), std::move(source),
                                      std::move(header));
}

}  // namespace permea::server
