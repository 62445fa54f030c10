#include "server/archive/extracts.h"

#include <algorithm>
#include <functional>
#include <iterator>

#include "server/specs/job_state.h"

namespace permea::server {

JobRecord ExtractOf(JobRecord record, const std::vector<int>& lengths) {
  record.mutable_extracted_lengths()->Assign(lengths.begin(), lengths.end());
  record.set_guide_frozen(false);
  v1::Job& job = *record.mutable_job();
  if (job.state() != v1::Job::STATE_SUCCEEDED) SetState(job, v1::Job::STATE_CANCELLED);
  job.set_advice("this is an extract with only some lengths; it can be queried, but not resumed");
  return record;
}

bool IsPossibleExtract(const JobRecord& record) {
  const auto& lengths = record.extracted_lengths();
  const v1::Job& job = record.job();
  return record.units() > 0 && !record.guide_frozen() &&
         (job.state() == v1::Job::STATE_SUCCEEDED || job.state() == v1::Job::STATE_CANCELLED) &&
         std::ranges::adjacent_find(lengths, std::greater_equal()) == lengths.end() &&
         std::ranges::includes(job.spec().kept_lengths(), lengths);
}

JobRecord JoinExtracts(const JobRecord& arriving, const JobRecord& held) {
  if (!IsExtract(arriving) || !IsExtract(held) || arriving.job().tours() != held.job().tours() ||
      arriving.job().steps() != held.job().steps() || arriving.batches() != held.batches() ||
      !std::ranges::equal(arriving.job().spec().kept_lengths(), held.job().spec().kept_lengths())) {
    return arriving;
  }
  std::vector<int> lengths;
  std::ranges::set_union(arriving.extracted_lengths(), held.extracted_lengths(),
                         std::back_inserter(lengths));
  return ExtractOf(arriving, lengths);
}

}  // namespace permea::server
