#include "server/rpc/walk_request.h"

#include <algorithm>
#include <map>
#include <random>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/walks/walk_source.h"
#include "server/query/model_jobs.h"
#include "server/query/points.h"
#include "server/specs/specs.h"

namespace permea::server {
namespace {

constexpr int64_t kMostStepsOfWalks = 20'000'000;

// The weights are those of a query for one point, and are checked as such.
absl::StatusOr<Points> ParsePointOfWalks(const Model& model, const v1::DrawWalksRequest& request) {
  v1::QueryRequest query;
  query.add_lengths(1);
  *query.mutable_energies() = request.energies();
  for (const auto& [name, value] :
       std::map<std::string, double>(request.weights().begin(), request.weights().end())) {
    v1::WeightValues& weight = *query.add_weights();
    weight.set_name(name);
    weight.add_values(value);
  }
  return Points::Parse(model, query);
}

struct JobLengths {
  int longest = 0;
  std::vector<int> sampled;  // ascending
};

// A job that has only a guide so far counts too, though it has no samples.
absl::StatusOr<JobLengths> LengthsOfJobs(const JobCatalog& jobs, const Model& model) {
  JobLengths lengths;
  jobs.VisitJobsOf(model.Key(), [&](const JobRecord& record) {
    lengths.longest = std::max(lengths.longest, record.job().spec().length());
  });
  const absl::StatusOr<ModelJobs> sampling = ModelJobs::Of(jobs, model);
  if (sampling.ok()) {
    const v1::Model summary = sampling->Summary();
    lengths.sampled.assign(summary.lengths().begin(), summary.lengths().end());
  } else if (lengths.longest == 0) {
    return sampling.status();
  }
  return lengths;
}

absl::StatusOr<int> LengthOfWalks(const Model& model, int asked, const JobLengths& lengths) {
  const int limit = LongestDrawnWalk(model);
  if (asked == 0) {
    return std::min(limit, lengths.sampled.empty() ? lengths.longest : lengths.sampled.back());
  }
  if (asked > limit) {
    return absl::InvalidArgumentError(absl::StrCat("a drawn walk of this model has at most ", limit,
                                                   " steps, not ", asked,
                                                   "; ask for a shorter one"));
  }
  if (asked <= lengths.longest) return asked;
  return absl::NotFoundError(
      absl::StrCat("the jobs of ", model.Title(), " end at length ", lengths.longest,
                   "; ask for no more than that, or run a job of length ", asked));
}

}  // namespace

absl::StatusOr<WalkRequest> WalkRequest::Parse(const JobCatalog& jobs,
                                               const v1::DrawWalksRequest& request) {
  PERMEA_ASSIGN_OR_RETURN(const Model model, ParseModel(request.model()));
  if (model.directed()) {
    return absl::InvalidArgumentError(
        "directed walks are solved exactly, and no single ones are drawn; use a sampled model, "
        "such as full");
  }
  PERMEA_ASSIGN_OR_RETURN(const Points point, ParsePointOfWalks(model, request));
  PERMEA_ASSIGN_OR_RETURN(const HeightRule rule, ParseHeightRule(model, request.height_rule()));
  if (request.length() < 0) {
    return absl::InvalidArgumentError(absl::StrCat("no walk has the length ", request.length(),
                                                   "; give a number of steps from 1 up"));
  }
  if (request.count() < 0) {
    return absl::InvalidArgumentError(
        absl::StrCat("cannot draw ", request.count(), " walks; give a count from 1 up"));
  }
  PERMEA_ASSIGN_OR_RETURN(const JobLengths lengths, LengthsOfJobs(jobs, model));
  PERMEA_ASSIGN_OR_RETURN(const int length, LengthOfWalks(model, request.length(), lengths));
  if (request.count() > kMostStepsOfWalks / length) {
    return absl::InvalidArgumentError(absl::StrCat(
        "one request draws at most ", kMostStepsOfWalks, " steps in all, which is ",
        kMostStepsOfWalks / length, " walks of this length; ask again with other seeds for more"));
  }
  return WalkRequest{.ensemble = {model, length, point.WeightsAt(0), rule},
                     .thermal = point.ThermalAt(0),
                     .count = std::max(1, request.count()),
                     .seed = request.has_seed() ? request.seed() : std::random_device()(),
                     .has_samples = std::ranges::binary_search(lengths.sampled, length)};
}

}  // namespace permea::server
