// Translates between the specs of the API, in which jobs are also stored, and the models and plans
// of the core.
#ifndef PERMEA_SERVER_SPECS_SPECS_H_
#define PERMEA_SERVER_SPECS_SPECS_H_

#include <string>

#include "absl/status/statusor.h"
#include "core/model/model.h"
#include "core/sampler/guide/plan.h"
#include "server/store/store.h"

namespace permea::server {

ModelDescription DescriptionOf(const v1::ModelSpec& spec);
absl::StatusOr<Model> ParseModel(const v1::ModelSpec& spec);
// The result has every default filled in.
v1::ModelSpec SpecOf(const Model& model);

absl::StatusOr<HeightRule> ParseHeightRule(const Model& model, v1::HeightRule asked);
v1::HeightRule SpecOf(HeightRule rule);

// Checks a spec and fills in its defaults, drawing a seed if need be. The record has no number yet.
absl::StatusOr<JobRecord> NewJobRecord(const v1::JobSpec& spec);
// Does the same for a job that takes over what `guide` has learned.
absl::StatusOr<JobRecord> NewGuidedRecord(v1::JobSpec spec, const JobRecord& guide);
// Applies the request's budget and thread limit.
absl::Status AmendJobRecord(const v1::ResumeJobRequest& request, JobRecord& record);

bool IsEnumeration(const JobRecord& record);
bool IsLearning(const JobRecord& record);
bool IsSampling(const JobRecord& record);
// Fails with kDataLoss unless the record is one that a job can be run and queried by.
absl::Status CheckStoredRecord(const JobRecord& record);
// Returns the plan that a sampling job was created with, whatever this version would choose today.
absl::StatusOr<Plan> StoredPlan(const JobRecord& record);

// Returns a user's text, shortened and escaped for a message.
std::string Quoted(absl::string_view text);

}  // namespace permea::server

#endif  // PERMEA_SERVER_SPECS_SPECS_H_
