#include "server/jobs/holdings.h"

#include <algorithm>
#include <set>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "server/jobs/run.h"
#include "server/jobs/specs.h"

namespace permea::server {
namespace {

// A message travels in a gRPC header, which clients limit to a few kilobytes.
constexpr size_t kMostListItems = 40;

bool Keeps(const JobRecord& record, int length) {
  const auto& kept = record.job().spec().kept_lengths();
  return std::binary_search(kept.begin(), kept.end(), length);
}

std::vector<int> KeptLengths(const std::vector<JobRecord>& jobs, bool (*counts)(const JobRecord&)) {
  std::set<int> lengths;
  for (const JobRecord& record : jobs) {
    const auto& kept = record.job().spec().kept_lengths();
    if (counts(record)) lengths.insert(kept.begin(), kept.end());
  }
  return {lengths.begin(), lengths.end()};
}

std::string RunCommand(const Model& model, int length) {
  std::string command = absl::StrCat("permea run --model ", model.name());
  for (Quantity q : model.WithRole(Role::kFixed)) {
    absl::StrAppend(&command, " --fix ", WeightName(q), "=",
                    FormatWeight(model.fixed_weights()[q]));
  }
  if (model.dimension() != 2) {
    absl::StrAppend(&command, " --dimension ", model.dimension(), " --interface-dimension ",
                    model.interface_dimension());
  }
  return absl::StrCat("`", command, " --length ", length, " --time 30s`");
}

}  // namespace

absl::StatusOr<Holdings> Holdings::Of(const JobQueue& queue, const Model& model,
                                      int wanted_length) {
  if (model.directed()) {
    return absl::InvalidArgumentError(
        "directed walks are solved exactly and have no histograms; query the model instead");
  }
  std::vector<JobRecord> jobs = queue.JobsOf(model.Key());
  if (jobs.empty()) {
    return absl::NotFoundError(absl::StrCat("the store has no data for ", model.Title(),
                                            "; run a job first, such as ",
                                            RunCommand(model, wanted_length)));
  }
  return Holdings(model, std::move(jobs));
}

v1::Model Holdings::Summary() const {
  v1::Model summary = BareSummary(model_);
  for (int length : KeptLengths(jobs_, [](const JobRecord& job) { return job.units() > 0; })) {
    summary.add_lengths(length);
  }
  for (int length : KeptLengths(
           jobs_, [](const JobRecord& job) { return job.units() > 0 && IsEnumeration(job); })) {
    summary.add_exact_lengths(length);
  }
  summary.set_jobs(static_cast<int>(jobs_.size()));
  for (const JobRecord& record : jobs_) {
    summary.set_tours(summary.tours() + record.job().tours());
    summary.set_cpu_seconds(summary.cpu_seconds() + record.job().cpu_seconds());
  }
  return summary;
}

absl::StatusOr<std::vector<Source>> Holdings::SourcesAt(int length) const {
  std::vector<Source> sources;
  const v1::Job* empty_job = nullptr;
  for (const JobRecord& record : jobs_) {
    if (!Keeps(record, length)) continue;
    if (record.units() == 0) {
      if (empty_job == nullptr || !IsActive(*empty_job)) empty_job = &record.job();
    } else if (IsEnumeration(record)) {
      return std::vector<Source>{{record.number(), record.units()}};
    } else {
      sources.push_back({record.number(), record.units()});
    }
  }
  if (!sources.empty()) return sources;
  if (empty_job != nullptr) {
    return absl::FailedPreconditionError(absl::StrCat(
        model_.Title(), " has no samples yet at length ", length, ": job ", empty_job->id(),
        IsActive(*empty_job) ? " is still on its way to them; ask again shortly"
                             : " stopped before it had any; resume it"));
  }
  return absl::NotFoundError(
      absl::StrCat("length ", length, " of ", model_.Title(), " was not kept; ask for one of ",
                   CompactList(KeptLengths(jobs_, [](const JobRecord&) { return true; })),
                   ", or run ", RunCommand(model_, length)));
}

v1::Model BareSummary(const Model& model) {
  v1::Model summary;
  *summary.mutable_spec() = SpecOf(model);
  summary.set_title(model.Title());
  for (Quantity q : model.WithRole(Role::kBinned)) {
    summary.add_free_weights(std::string(WeightName(q)));
  }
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
