// The histogram of a model at one length, pooled over all of its jobs, running ones included.
//
// Every call that computes from samples starts here:
//
//     selection = histograms.Select(model, rule, lengths)    checks the request; quick
//     histograms.Prepare(*selection, length, stop)           loads; for a computing thread
//
// The same stored data give the same bits. Any thread may call.
#ifndef PERMEA_SERVER_QUERY_HISTOGRAMS_H_
#define PERMEA_SERVER_QUERY_HISTOGRAMS_H_

#include <map>
#include <memory>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "server/query/memory_share.h"
#include "server/query/model_jobs.h"
#include "server/query/reweighter_cache.h"

namespace permea::server {

// The data that a call has asked for, all of which exist.
struct Selection {
  Model model;
  HeightRule rule;
  std::map<int, std::vector<Source>> sources;  // by length
};

class Histograms {
 public:
  struct Limits {
    double cache_bytes;
    // The limit for all histograms that are loading, in use or cached, unless one call holds them
    // all.
    double shared_bytes;
    // The limit for the histograms of one call.
    double largest_load_bytes;
  };

  Histograms(const JobCatalog& jobs, const Limits& limits);

  absl::StatusOr<Selection> Select(const Model& model, v1::HeightRule rule,
                                   absl::Span<const int> lengths) const;

  // Both require a length of the selection. They fail with kCancelled if they are stopped, and with
  // kResourceExhausted before they would pass a limit. Memory counts while the result lives.
  absl::StatusOr<std::shared_ptr<const Histogram>> Load(const Selection& selection, int length,
                                                        const StopFlag& stop);
  // Remembers the most recent reweighters, until their sources change. The result may lag a little
  // behind running jobs; see ReweighterCache. `own_bytes` are those of the call's earlier lengths.
  absl::StatusOr<SharedReweighter> Prepare(const Selection& selection, int length,
                                           const StopFlag& stop, int64_t own_bytes = 0);

  // Reserves memory for the partial sums of a GridScan, which it shares with no other.
  absl::StatusOr<std::unique_ptr<MemoryShare::Lease>> ReserveScan(const Reweighter& reweighter,
                                                                  const StopFlag& stop);

  // Reserves memory for other work of a call, from the same share.
  absl::StatusOr<std::unique_ptr<MemoryShare::Lease>> Reserve(int64_t bytes, const StopFlag& stop,
                                                              int64_t own_bytes = 0) {
    return memory_.Reserve(bytes, stop, own_bytes);
  }

  double held_bytes() const { return memory_.held_bytes(); }

 private:
  double PeakBytesOfLoad(const Selection& selection, int length) const;
  // Loads a Histogram, and returns it or the `Result` that is made of it.
  template <typename Result>
  absl::StatusOr<std::shared_ptr<const Result>> LoadAs(const Selection& selection, int length,
                                                       const StopFlag& stop, int64_t own_bytes);

  const JobCatalog& jobs_;
  const double largest_load_bytes_;
  MemoryShare memory_;
  ReweighterCache cache_;
};

}  // namespace permea::server

#endif  // PERMEA_SERVER_QUERY_HISTOGRAMS_H_
