#include "server/monitor/metrics.h"

#include <unistd.h>

#include <filesystem>
#include <fstream>

#include "absl/strings/str_cat.h"
#include "prometheus/counter.h"
#include "prometheus/exposer.h"
#include "prometheus/histogram.h"
#include "prometheus/registry.h"

namespace permea::server {
namespace {

using prometheus::MetricFamily;

// Files come and go meanwhile, and those that have gone count as empty.
double BytesUnder(const std::filesystem::path& folder) {
  double bytes = 0;
  std::error_code error;
  for (std::filesystem::directory_iterator at(folder, error), end; at != end; at.increment(error)) {
    if (at->is_symlink(error)) continue;
    if (at->is_directory(error)) {
      bytes += BytesUnder(at->path());
    } else if (const uintmax_t size = at->file_size(error); !error) {
      bytes += size;
    }
  }
  return bytes;
}

double FreeBytesAt(const std::string& folder) {
  std::error_code error;
  const std::filesystem::space_info space = std::filesystem::space(folder, error);
  return error ? 0 : space.available;
}

double ResidentBytes() {
  double mapped_pages = 0;
  double resident_pages = 0;
  std::ifstream("/proc/self/statm") >> mapped_pages >> resident_pages;
  return resident_pages * sysconf(_SC_PAGESIZE);
}

MetricFamily GaugeOf(const char* name, const char* help, double value) {
  return {name, help, prometheus::MetricType::Gauge, {{.gauge = {value}}}};
}

MetricFamily CounterOf(const char* name, const char* help, double value) {
  return {name, help, prometheus::MetricType::Counter, {{.counter = {value}}}};
}

MetricFamily JobsByState(Readings& now) {
  MetricFamily family = {"permea_jobs", "Jobs in the store.", prometheus::MetricType::Gauge};
  for (int number = v1::Job::STATE_QUEUED; v1::Job::State_IsValid(number); ++number) {
    const auto state = static_cast<v1::Job::State>(number);
    family.metric.push_back(
        {.label = {{"state", StateWord(state)}}, .gauge = {static_cast<double>(now.jobs[state])}});
  }
  return family;
}

}  // namespace

struct Metrics::PresentState final : prometheus::Collectable {
  std::vector<MetricFamily> Collect() const override {
    Readings now = read();
    MetricFamily build = GaugeOf("permea_build_info", "Names the version; always 1.", 1);
    build.metric[0].label = {{"version", version}};
    const WorkDone& work = now.work_done;
    return {
        build,
        JobsByState(now),
        GaugeOf("permea_paused_jobs", "Running jobs that wait for disk space.", now.paused_jobs),
        CounterOf("permea_tours_total", "Production tours made by this process.", work.tours),
        CounterOf("permea_steps_total", "Steps that those tours took.", work.steps),
        CounterOf("permea_job_cpu_seconds_total", "CPU time spent on jobs.", work.cpu_seconds),
        GaugeOf("permea_calls_in_flight", "Calls that have not ended.", now.calls_in_flight),
        GaugeOf("permea_query_memory_bytes", "Histograms that are loading, in use or cached.",
                now.query_memory_bytes),
        GaugeOf("permea_store_bytes", "Files in the data directory.", BytesUnder(data_directory)),
        GaugeOf("permea_disk_free_bytes", "Room left on its disk.", FreeBytesAt(data_directory)),
        GaugeOf("process_resident_memory_bytes", "Resident memory.", ResidentBytes())};
  }

  std::string version;
  std::string data_directory;
  std::function<Readings()> read;
};

struct Metrics::Parts {
  std::shared_ptr<PresentState> state = std::make_shared<PresentState>();
  std::shared_ptr<prometheus::Registry> registry = std::make_shared<prometheus::Registry>();
  prometheus::Family<prometheus::Counter>& calls = prometheus::BuildCounter()
                                                       .Name("permea_calls_total")
                                                       .Help("Calls that have ended.")
                                                       .Register(*registry);
  prometheus::Family<prometheus::Histogram>& durations =
      prometheus::BuildHistogram()
          .Name("permea_call_duration_seconds")
          .Help("From a call's arrival to its last response.")
          .Register(*registry);
  std::unique_ptr<prometheus::Exposer> exposer;
};

Metrics::Metrics(const std::string& version, const std::string& data_directory)
    : parts_(std::make_unique<Parts>()) {
  parts_->state->version = version;
  parts_->state->data_directory = data_directory;
}

Metrics::~Metrics() = default;

void Metrics::CountCall(const std::string& method, absl::StatusCode code) {
  parts_->calls.Add({{"method", method}, {"code", absl::StatusCodeToString(code)}}).Increment();
}

void Metrics::TimeCall(const std::string& method, double seconds) {
  const prometheus::Histogram::BucketBoundaries buckets = {
      0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10, 60};
  parts_->durations.Add({{"method", method}}, buckets).Observe(seconds);
}

absl::StatusOr<int> Metrics::Expose(const std::string& address, std::function<Readings()> read) {
  parts_->state->read = std::move(read);
  try {
    // The timeout frees a thread from a client that connects and says nothing.
    parts_->exposer = std::make_unique<prometheus::Exposer>(std::vector<std::string>{
        "listening_ports", address, "num_threads", "2", "request_timeout_ms", "2000"});
  } catch (const std::exception& error) {
    // The server has already seen that the address can be bound.
    if (address.starts_with('[')) {
      return absl::UnavailableError(absl::StrCat(
          "cannot serve metrics on ", address,
          ", because this system's CivetWeb library was built without IPv6; give --metrics an IPv4 "
          "address, such as 127.0.0.1:9464"));
    }
    return absl::UnavailableError(absl::StrCat("cannot serve metrics on ", address, " (",
                                               error.what(), "); choose another --metrics"));
  }
  parts_->exposer->RegisterCollectable(parts_->state);
  parts_->exposer->RegisterCollectable(parts_->registry);
  return parts_->exposer->GetListeningPorts().front();
}

void Metrics::StopExposing() { parts_->exposer.reset(); }

}  // namespace permea::server
