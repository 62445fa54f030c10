#include "server/manager/duplicates.h"

#include <algorithm>
#include <tuple>

#include "absl/strings/str_cat.h"
#include "server/specs/job_state.h"
#include "server/specs/specs.h"

namespace permea::server {
namespace {

bool Covers(const JobRecord& one, const JobRecord& other) {
  return one.job().tours() >= other.job().tours() && (!IsExtract(one) || IsExtract(other)) &&
         std::ranges::includes(StoredLengths(one), StoredLengths(other));
}

// Runs with as many tours can still differ, if their guides do.
auto TieBreak(const JobRecord& record) {
  return std::tuple(record.guide_frozen(), record.job().steps(), record.units());
}

std::string StreamText(const v1::Job& job) {
  return absl::StrCat("job ", job.id(), " (seed ", job.spec().seed(), ", stream ",
                      job.spec().stream(), ")");
}

const char* WhatDiffers(const JobRecord& arriving, const JobRecord& held) {
  if (IsExtract(arriving)) return " in an extract";
  return IsExtract(held) ? ", which is an extract" : " with other kept lengths";
}

}  // namespace

absl::StatusOr<bool> Supersedes(const JobRecord& arriving, const JobRecord& held) {
  const bool covers = Covers(arriving, held);
  if (Covers(held, arriving) && !(covers && TieBreak(arriving) > TieBreak(held))) return false;
  if (!covers) {
    return absl::FailedPreconditionError(absl::StrCat(
        "the file repeats the random numbers of ", StreamText(held.job()),
        WhatDiffers(arriving, held),
        ", and neither holds all that the other does; delete that job if you prefer the file"));
  }
  if (IsActive(held.job())) {
    return absl::FailedPreconditionError(absl::StrCat("the file has a longer run of ",
                                                      StreamText(held.job()),
                                                      ", which is active; cancel it first"));
  }
  return true;
}

bool Continues(const v1::Job& asked, const v1::Job& held) {
  return std::ranges::equal(asked.spec().kept_lengths(), held.spec().kept_lengths()) &&
         (asked.guide_origin().empty() || asked.guide_origin() == held.guide_origin());
}

absl::Status RepeatedStream(const JobRecord& earlier) {
  const v1::Job& job = earlier.job();
  if (IsExtract(earlier)) {
    return absl::AlreadyExistsError(
        absl::StrCat("job ", job.id(), " is an extract of this same work; delete it first",
                     IsSampling(earlier) ? ", or use another seed or stream" : ""));
  }
  if (!IsSampling(earlier)) {
    return absl::AlreadyExistsError(absl::StrCat(
        "job ", job.id(), " is the same ", IsEnumeration(earlier) ? "enumeration" : "guide",
        "; use its results, or resume it if it has not finished"));
  }
  return absl::AlreadyExistsError(absl::StrCat(
      "this job would repeat the random numbers of ", StreamText(job),
      "; use another seed or stream, or resume job ", job.id(), " with a larger budget"));
}

}  // namespace permea::server
