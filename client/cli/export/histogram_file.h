// A model's histograms as a file for other programs. docs/export.md specifies both formats.
//
// Each holds one chunk in memory at a time. A file appears only when Commit() succeeds.
#ifndef PERMEA_CLIENT_CLI_EXPORT_HISTOGRAM_FILE_H_
#define PERMEA_CLIENT_CLI_EXPORT_HISTOGRAM_FILE_H_

#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "permea/v1/description.pb.h"
#include "permea/v1/job.pb.h"
#include "permea/v1/model.pb.h"

namespace permea::cli {

// What the histograms are of, and where they come from.
struct Provenance {
  v1::Description description;
  v1::Model model;
  bool is_polymer = false;
  std::string height_rule;  // "none" for a model without a height
  std::vector<v1::Job> jobs;
  std::string product_version;
};

class HistogramFile {
 public:
  virtual ~HistogramFile() = default;
  // The chunks of one length come together, and none is empty.
  virtual absl::Status Add(int length, const v1::HistogramChunk& chunk) = 0;
  virtual absl::Status Commit() = 0;
};

struct HistogramFormat {
  const char* extension;
  bool holds_batches;
  absl::StatusOr<std::unique_ptr<HistogramFile>> (*create)(const std::string& path,
                                                           const Provenance& provenance);
};

HistogramFormat CsvHistograms();
HistogramFormat Hdf5Histograms();

}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_EXPORT_HISTOGRAM_FILE_H_
