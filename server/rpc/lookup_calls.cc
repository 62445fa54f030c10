#include "server/rpc/lookup_calls.h"

#include <algorithm>
#include <functional>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/model/model_pattern.h"
#include "server/query/model_jobs.h"
#include "server/specs/specs.h"

namespace permea::server {
namespace {

class ModelSearch {
 public:
  ModelSearch(const JobCatalog& jobs, const v1::FindModelsRequest& request)
      : jobs_(jobs),
        stored_(jobs.Models()),
        weights_{{request.held_weights().begin(), request.held_weights().end()},
                 {request.varied_weights().begin(), request.varied_weights().end()}},
        lengths_(request.lengths().begin(), request.lengths().end()) {}

  // A model that has only a guide counts too, so that its name never stands for another.
  bool HasJobsOf(const Model& model) const { return stored_.contains(model.Key()); }

  // Answers a request that names this model.
  v1::FindModelsResponse Named(const Model& model) const {
    v1::FindModelsResponse response;
    response.set_named_in_full(true);
    const absl::StatusOr<ModelJobs> own = ModelJobs::Of(jobs_, model);
    const v1::Model& named = *response.add_models() =
        own.ok() ? own->Summary() : BareSummary(model);
    for (v1::Model& other : WithSameAnswers(model)) {
      if (Longest(other) > Longest(named) || (HasLengths(other) && !HasLengths(named))) {
        *response.add_longer() = std::move(other);
      }
    }
    return response;
  }

  // `named` is the model that the pattern would be as a whole name, which has no jobs.
  v1::FindModelsResponse Fitting(const ModelPattern& pattern,
                                 const absl::StatusOr<Model>& named) const {
    std::vector<v1::Model> found;
    if (named.ok()) found = WithSameAnswers(*named);
    if (found.empty() && !pattern.names_a_whole_system()) {
      found =
          Where([&](const Model& model) { return pattern.Matches(model) && weights_.Suit(model); });
    }
    const auto lacks_lengths = [&](const v1::Model& model) { return !HasLengths(model); };
    if (!std::ranges::all_of(found, lacks_lengths)) std::erase_if(found, lacks_lengths);
    v1::FindModelsResponse response;
    response.mutable_models()->Add(found.begin(), found.end());
    return response;
  }

 private:
  static int Longest(const v1::Model& model) {
    return model.lengths().empty() ? 0 : *model.lengths().rbegin();
  }

  bool HasLengths(const v1::Model& model) const {
    return std::ranges::includes(model.lengths(), lengths_);
  }

  std::vector<v1::Model> WithSameAnswers(const Model& model) const {
    return Where([&](const Model& other) { return weights_.HaveSameAnswers(model, other); });
  }

  std::vector<v1::Model> Where(const std::function<bool(const Model&)>& wanted) const {
    std::vector<v1::Model> found;
    for (const auto& [key, spec] : stored_) {
      const absl::StatusOr<Model> model = ParseModel(spec);
      if (!model.ok() || !wanted(*model)) continue;
      const absl::StatusOr<ModelJobs> model_jobs = ModelJobs::Of(jobs_, *model);
      if (model_jobs.ok()) found.push_back(model_jobs->Summary());
    }
    return found;
  }

  const JobCatalog& jobs_;
  const std::map<std::string, v1::ModelSpec> stored_;
  const QuestionWeights weights_;
  const std::set<int> lengths_;
};

}  // namespace

absl::StatusOr<v1::FindModelsResponse> HandleFindModels(const JobCatalog& jobs,
                                                        const v1::FindModelsRequest& request) {
  PERMEA_ASSIGN_OR_RETURN(const ModelPattern pattern,
                          ModelPattern::Parse(DescriptionOf(request.model())));
  const ModelSearch search(jobs, request);
  if (!request.job_id().empty()) {
    PERMEA_ASSIGN_OR_RETURN(const v1::Job job, jobs.Get(request.job_id()));
    PERMEA_ASSIGN_OR_RETURN(const Model model, ParseModel(job.spec().model()));
    if (pattern.Matches(model)) return search.Named(model);
    return absl::InvalidArgumentError(
        absl::StrCat("job ", job.id(), " is of ", model.Title(),
                     ", which is not the model that was named; give the job or the model"));
  }
  const absl::StatusOr<Model> named = ParseModel(request.model());
  if (named.ok() && (named->directed() || search.HasJobsOf(*named))) return search.Named(*named);
  v1::FindModelsResponse response = search.Fitting(pattern, named);
  // A name that fits nothing is judged as a whole one.
  if (response.models().empty() && pattern.has_preset()) PERMEA_RETURN_IF_ERROR(named.status());
  return response;
}

}  // namespace permea::server
