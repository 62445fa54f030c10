// permea-soak [SECONDS]: 64 clients query and submit beside a running job. Prints the latencies and
// the server's memory, and fails on any error or on growth.
#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <iostream>
#include <mutex>
#include <random>
#include <thread>

#include "absl/strings/numbers.h"
#include "absl/strings/str_format.h"
#include "core/base/status_macros.h"
#include "tests/benchmarks/soak/errands.h"
#include "tests/benchmarks/soak/target.h"

namespace permea::soak {
namespace {

using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

constexpr int kClients = 64;
constexpr double kMeanPauseSeconds = 0.5;
constexpr int kPeriods = 5;
// The allocator's pools take the first period to fill, and then still drift this much.
constexpr double kAllowedGrowth = 0.1;
constexpr double kMostMibForAMillionPoints = 64;

double Quantile(std::vector<double> values, double fraction) {
  if (values.empty()) return 0;
  std::ranges::sort(values);
  return values[static_cast<size_t>(fraction * (values.size() - 1))];
}

class Load {
 public:
  void RunClient(const Client& client, int number, Clock::time_point end) {
    std::mt19937 random(number);
    std::vector<double> shares(errands_.size());
    std::ranges::transform(errands_, shares.begin(), &Errand::share);
    std::discrete_distribution<size_t> choice(shares.begin(), shares.end());
    std::uniform_real_distribution<double> pause(0, 2 * kMeanPauseSeconds);
    while (Clock::now() < end) {
      std::this_thread::sleep_for(Seconds(pause(random)));
      const size_t errand = choice(random);
      const Clock::time_point start = Clock::now();
      const absl::Status status = errands_[errand].run(client, number);
      const double milliseconds = 1e3 * Seconds(Clock::now() - start).count();
      const std::lock_guard lock(mutex_);
      milliseconds_[errand].push_back(milliseconds);
      if (!status.ok() && ++errors_ <= 10)
        std::cerr << errands_[errand].name << ": " << status << "\n";
    }
  }

  // Once the clients have ended.
  absl::Status Report() const {
    std::cout << "\n| errand | count | median ms | 90% | 99% | most |\n|---|---|---|---|---|---|\n";
    for (size_t i = 0; i < errands_.size(); ++i) {
      const std::vector<double>& times = milliseconds_[i];
      absl::PrintF("| %s | %d | %.1f | %.1f | %.0f | %.0f |\n", errands_[i].name, times.size(),
                   Quantile(times, 0.5), Quantile(times, 0.9), Quantile(times, 0.99),
                   Quantile(times, 1));
    }
    absl::PrintF("\n%d errors\n", errors_);
    return errors_ == 0 ? absl::OkStatus() : absl::InternalError("calls have failed");
  }

 private:
  const std::vector<Errand> errands_ = Errands();
  std::mutex mutex_;
  std::vector<std::vector<double>> milliseconds_{errands_.size()};
  int errors_ = 0;
};

absl::Status StreamAMillionPoints(const Target& target, const Client& client) {
  PERMEA_RETURN_IF_ERROR(QueryFinishedModel(client, 1));
  const double before = target.Measure().resident_mib;
  double peak = before;
  const Client measuring = client.WithStop([&] {
    peak = std::max(peak, target.Measure().resident_mib);
    return false;
  });
  const Clock::time_point start = Clock::now();
  PERMEA_RETURN_IF_ERROR(QueryFinishedModel(measuring, 1000));
  absl::PrintF("A million points took %.1f s, and at most %.1f MiB more on the server.\n\n",
               Seconds(Clock::now() - start).count(), peak - before);
  if (peak - before <= kMostMibForAMillionPoints) return absl::OkStatus();
  return absl::InternalError("a large query does not stream");
}

// Prints the medians of each period, and compares the last with the second.
absl::Status FollowFootprint(const Target& target, double seconds) {
  std::cout << "| until s | resident MiB | threads | descriptors | load average |\n"
               "|---|---|---|---|---|\n";
  const Clock::time_point start = Clock::now();
  std::vector<Footprint> medians;
  for (int period = 1; period <= kPeriods; ++period) {
    std::vector<Footprint> samples;
    do {
      std::this_thread::sleep_for(std::chrono::milliseconds(200));
      samples.push_back(target.Measure());
    } while (Seconds(Clock::now() - start).count() < seconds * period / kPeriods);
    const auto median = [&](auto member) {
      std::ranges::sort(samples, {}, member);
      return samples[samples.size() / 2].*member;
    };
    const Footprint& now = medians.emplace_back(Footprint{median(&Footprint::resident_mib),
                                                          median(&Footprint::threads),
                                                          median(&Footprint::descriptors)});
    double load = 0;
    getloadavg(&load, 1);
    absl::PrintF("| %.0f | %.1f | %d | %d | %.1f |\n", seconds * period / kPeriods,
                 now.resident_mib, now.threads, now.descriptors, load);
    std::fflush(stdout);
  }
  const auto grew = [&](auto member) {
    return medians.back().*member > (1 + kAllowedGrowth) * (medians[1].*member) + 4;
  };
  if (grew(&Footprint::resident_mib) || grew(&Footprint::threads) ||
      grew(&Footprint::descriptors)) {
    return absl::InternalError("the server has grown");
  }
  return absl::OkStatus();
}

absl::Status Soak(double seconds) {
  Target target;
  PERMEA_RETURN_IF_ERROR(target.Start());
  PERMEA_ASSIGN_OR_RETURN(const Client owner, target.Connect());
  PERMEA_RETURN_IF_ERROR(PrepareFinishedModel(owner));
  PERMEA_RETURN_IF_ERROR(StreamAMillionPoints(target, owner));
  PERMEA_ASSIGN_OR_RETURN(const std::string running, StartRunningJob(owner));
  std::vector<Client> clients;
  while (clients.size() < kClients) {
    PERMEA_ASSIGN_OR_RETURN(Client client, target.Connect());
    clients.push_back(std::move(client));
  }

  Load load;
  const auto end = Clock::now() + std::chrono::duration_cast<Clock::duration>(Seconds(seconds));
  std::vector<std::jthread> threads;
  threads.reserve(kClients);
  for (int i = 0; i < kClients; ++i)
    threads.emplace_back([&, i] { load.RunClient(clients[i], i, end); });
  absl::Status status = FollowFootprint(target, seconds);
  threads.clear();
  status.Update(load.Report());
  PERMEA_ASSIGN_OR_RETURN(const v1::Job job, owner.GetJob(running));
  if (!IsActive(job)) status.Update(absl::InternalError("the running job has stopped"));
  return status;
}

}  // namespace
}  // namespace permea::soak

int main(int argc, char** argv) {
  double seconds = 300;
  if (argc > 2 ||
      (argc == 2 && !(absl::SimpleAtod(argv[1], &seconds) && seconds > 0 && seconds < 1e6))) {
    std::cerr << "Usage: permea-soak [SECONDS]\n";
    return 2;
  }
  const absl::Status status = permea::soak::Soak(seconds);
  if (!status.ok()) std::cerr << "permea-soak: " << status.message() << "\n";
  return status.ok() ? 0 : 1;
}
