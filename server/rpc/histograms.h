// The histogram of a model at one length, pooled over all of its jobs, running ones included.
//
// Every call that computes from samples starts here:
//
//     selection = histograms.Select(model, rule, lengths)    checks the request; quick
//     histograms.Prepare(*selection, length, stop)           loads; for a computing thread
//
// The same stored data give the same bits. Any thread may call.
#ifndef PERMEA_SERVER_RPC_HISTOGRAMS_H_
#define PERMEA_SERVER_RPC_HISTOGRAMS_H_

#include <list>
#include <map>
#include <mutex>
#include <string>
#include <tuple>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "core/thermo/reweighter.h"
#include "server/jobs/holdings.h"

namespace permea::server {

absl::StatusOr<HeightRule> ParseHeightRule(const Model& model, v1::HeightRule asked);

// The data that a call has asked for, all of which exist.
struct Selection {
  Model model;
  HeightRule rule;
  std::map<int, std::vector<Source>> sources;  // by length
};

class Histograms {
 public:
  Histograms(const JobQueue& jobs, double cache_bytes) : jobs_(jobs), cache_bytes_(cache_bytes) {}

  absl::StatusOr<Selection> Select(const Model& model, v1::HeightRule rule,
                                   absl::Span<const int> lengths) const;

  // Both require a length of the selection, and fail with kCancelled if they are stopped.
  absl::StatusOr<Histogram> Load(const Selection& selection, int length,
                                 const StopFlag& stop) const;
  // Remembers the most recent ones, until their sources change.
  absl::StatusOr<Reweighter> Prepare(const Selection& selection, int length, const StopFlag& stop);

 private:
  struct Prepared {
    std::tuple<std::string, int, HeightRule> key;
    std::vector<Source> sources;
    Reweighter reweighter;
  };

  void Remember(Prepared prepared);

  const JobQueue& jobs_;
  const double cache_bytes_;
  std::mutex mutex_;
  std::list<Prepared> cache_;  // the most recently used first
};

}  // namespace permea::server

#endif  // PERMEA_SERVER_RPC_HISTOGRAMS_H_
