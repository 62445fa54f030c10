// What the jobs of one model had to offer at one moment, and which of them a length draws on.
#ifndef PERMEA_SERVER_QUERY_MODEL_JOBS_H_
#define PERMEA_SERVER_QUERY_MODEL_JOBS_H_

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/model/focus.h"
#include "core/model/model.h"
#include "server/catalog/job_catalog.h"

namespace permea::server {

// Equal sources hold equal tallies.
struct Source {
  uint64_t job = 0;
  uint64_t units = 0;
  uint64_t tours = 0;
  bool active = false;
  uint64_t stream_hash = 0;  // the same in every store

  friend bool operator==(const Source&, const Source&) = default;
};

class ModelJobs {
 public:
  // Fails with kNotFound if the model has no jobs.
  static absl::StatusOr<ModelJobs> Of(const JobCatalog& jobs, const Model& model);

  const Model& model() const { return model_; }
  v1::Model Summary() const;
  // Returns one enumeration if there is one, and otherwise every job with samples there. The active
  // ones come last, and the order does not depend on when or where the jobs ran.
  absl::StatusOr<std::vector<Source>> SourcesAt(int length) const;

 private:
  struct Entry {
    Source source;
    std::string random_stream;
    std::vector<int> kept_lengths;
    bool exact;
    double cpu_seconds;
  };

  explicit ModelJobs(Model model) : model_(std::move(model)) {}
  std::vector<int> KeptLengths(bool (*counts)(const Entry&)) const;

  Model model_;
  std::vector<Entry> jobs_;
  std::map<std::string, WeightRange> focus_;  // by weight; it spans that of every job
  std::string other_method_;  // a remedy for missing data, if the other method has jobs
};

// Summarises any model, with no job counted.
v1::Model BareSummary(const Model& model);

// Lists ascending numbers for a message, as in "1 to 32, 40 to 128 in steps of 8".
std::string CompactList(const std::vector<int>& numbers);

}  // namespace permea::server

#endif  // PERMEA_SERVER_QUERY_MODEL_JOBS_H_
