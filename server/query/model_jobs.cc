#include "server/query/model_jobs.h"

#include <algorithm>
#include <tuple>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/base/stable_hash.h"
#include "core/model/focus.h"
#include "core/model/pivoting.h"
#include "server/specs/job_state.h"
#include "server/specs/specs.h"

namespace permea::server {
namespace {

// A message travels in a gRPC header, which clients limit to a few kilobytes.
constexpr size_t kMostListItems = 40;

// The padding and the last step let every byte reach the low bits.
uint64_t StreamHash(const std::string& random_stream) {
  const uint64_t hash = StableHash(random_stream + "\n\n\n");
  return hash ^ hash >> 32;
}

bool HasOwnAxes(const Model& model) { return model.is_polymer() || model.pivoted(); }

void SetAxis(const std::string& weight, const WeightRange& range, v1::Model& summary) {
  v1::Model::Axis& axis = (*summary.mutable_axes())[weight];
  axis.set_low(range.low);
  axis.set_high(range.high);
}

std::string OtherMethod(const JobCatalog& jobs, const Model& model) {
  if (!CanBePivoted(model)) return "";
  bool found = false;
  jobs.VisitJobsOf(model.WithOtherMethod().Key(), [&](const JobRecord&) { found = true; });
  if (!found) return "";
  return absl::StrCat("name the method ", model.pivoted() ? "flatperm" : "pivot",
                      ", of which it has jobs, or ");
}

}  // namespace

absl::StatusOr<ModelJobs> ModelJobs::Of(const JobCatalog& jobs, const Model& model) {
  if (model.directed()) {
    return absl::InvalidArgumentError(
        "directed walks are solved exactly and have no histograms; query the model instead");
  }
  ModelJobs model_jobs(model);
  model_jobs.other_method_ = OtherMethod(jobs, model);
  jobs.VisitJobsOf(model.Key(), [&](const JobRecord& record) {
    if (IsLearning(record)) return;
    const v1::Job& job = record.job();
    for (const auto& [weight, range] : job.spec().focus()) {
      WeightRange& span =
          model_jobs.focus_.try_emplace(weight, WeightRange{range.low(), range.high()})
              .first->second;
      span = {std::min(span.low, range.low()), std::max(span.high, range.high())};
    }
    const auto& kept = IsExtract(record) ? record.extracted_lengths() : job.spec().kept_lengths();
    model_jobs.jobs_.push_back({{record.number(), record.units(), job.tours(), IsActive(job),
                                 StreamHash(record.random_stream())},
                                record.random_stream(),
                                {kept.begin(), kept.end()},
                                IsEnumeration(record),
                                job.cpu_seconds()});
  });
  if (model_jobs.jobs_.empty()) {
    return absl::NotFoundError(absl::StrCat("the store has no data for ", model.Title(), "; ",
                                            model_jobs.other_method_, "run a job first"));
  }
  std::ranges::sort(model_jobs.jobs_, {}, [](const Entry& job) {
    return std::tie(job.source.active, job.random_stream);
  });
  return model_jobs;
}

std::vector<int> ModelJobs::KeptLengths(bool (*counts)(const Entry&)) const {
  std::vector<int> lengths;
  for (const Entry& job : jobs_) {
    if (!counts(job)) continue;
    std::vector<int> both;
    std::ranges::set_union(lengths, job.kept_lengths, std::back_inserter(both));
    lengths = std::move(both);
  }
  return lengths;
}

v1::Model ModelJobs::Summary() const {
  v1::Model summary = BareSummary(model_);
  for (int length : KeptLengths([](const Entry& job) { return job.source.units > 0; })) {
    summary.add_lengths(length);
  }
  for (int length :
       KeptLengths([](const Entry& job) { return job.source.units > 0 && job.exact; })) {
    summary.add_exact_lengths(length);
  }
  for (const auto& [weight, span] : focus_) {
    if (HasOwnAxes(model_) && span.low < span.high) SetAxis(weight, span, summary);
  }
  summary.set_jobs(static_cast<int>(jobs_.size()));
  for (const Entry& job : jobs_) {
    summary.set_tours(summary.tours() + job.source.tours);
    summary.set_cpu_seconds(summary.cpu_seconds() + job.cpu_seconds);
  }
  return summary;
}

absl::StatusOr<std::vector<Source>> ModelJobs::SourcesAt(int length) const {
  std::vector<Source> sources;
  const Source* empty_job = nullptr;
  for (const Entry& job : jobs_) {
    if (!std::ranges::binary_search(job.kept_lengths, length)) continue;
    if (job.source.units == 0) {
      empty_job = &job.source;
    } else if (job.exact) {
      return std::vector<Source>{job.source};
    } else {
      sources.push_back(job.source);
    }
  }
  if (!sources.empty()) return sources;
  if (empty_job != nullptr) {
    return absl::FailedPreconditionError(absl::StrCat(
        model_.Title(), " has no samples yet at length ", length, ": job ", empty_job->job,
        empty_job->active ? " is still on its way to them; ask again shortly"
                          : " stopped before it had any; resume it"));
  }
  return absl::NotFoundError(
      absl::StrCat("length ", length, " of ", model_.Title(), " was not kept; ask for one of ",
                   CompactList(KeptLengths([](const Entry&) { return true; })), ", or ",
                   other_method_, "run a job of that length"));
}

v1::Model BareSummary(const Model& model) {
  v1::Model summary;
  *summary.mutable_spec() = SpecOf(model);
  summary.set_title(model.Title());
  for (Slot q : model.WithRole(Role::kBinned)) {
    summary.add_free_weights(model.quantity(q).weight);
    if (HasOwnAxes(model)) SetAxis(model.quantity(q).weight, DefaultFocus(model, q), summary);
  }
  if (model.counts(Slot::kHeight)) summary.set_height_rule(SpecOf(model.height_rule()));
  return summary;
}

std::string CompactList(const std::vector<int>& numbers) {
  std::vector<std::string> items;
  for (size_t first = 0, last = 0; first < numbers.size(); first = ++last) {
    const int step = first + 1 < numbers.size() ? numbers[first + 1] - numbers[first] : 0;
    while (last + 1 < numbers.size() && numbers[last + 1] - numbers[last] == step) ++last;
    if (last - first < 3) last = first;
    items.push_back(absl::StrCat(numbers[first]));
    if (last == first) continue;
    absl::StrAppend(&items.back(), " to ", numbers[last]);
    if (step > 1) absl::StrAppend(&items.back(), " in steps of ", step);
  }
  if (items.size() > kMostListItems) {
    items.erase(items.begin() + kMostListItems - 1, items.end() - 1);
    items[kMostListItems - 2] = "...";
  }
  return absl::StrJoin(items, ", ");
}

}  // namespace permea::server
