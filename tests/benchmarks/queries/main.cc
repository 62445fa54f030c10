// Times queries against a direct log-sum-exp on the same tallies, and prints a Markdown table.
// Usage: permea-query-benchmark [TOURS]    (for `full`, default 300000; the other takes a tenth)
#include <sys/resource.h>

#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <iostream>
#include <random>
#include <stdexcept>
#include <string>
#include <vector>

#include "absl/algorithm/container.h"
#include "absl/cleanup/cleanup.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_split.h"
#include "client/cli/process/child.h"
#include "client/client.h"
#include "core/histogram/pool.h"
#include "core/thermo/reweighter.h"
#include "server/server.h"
#include "server/store/store.h"
#include "tests/benchmarks/queries/direct_sum.h"

namespace permea {
namespace {

constexpr int kLength = 128;
constexpr int kSide = 200;
constexpr int kSampledPoints = 40;
constexpr int kRounds = 8;
constexpr double kSecondsToTime = 1;

struct Point {
  Weights weights;
  Estimate log_z;
  bool reliable;
};

// `who` is RUSAGE_SELF or RUSAGE_CHILDREN.
double CpuSeconds(int who) {
  rusage usage{};
  getrusage(who, &usage);
  double seconds = 0;
  for (const timeval& time : {usage.ru_utime, usage.ru_stime}) {
    seconds += time.tv_sec + 1e-6 * time.tv_usec;
  }
  return seconds;
}

// The mean over many calls, after one that warms the caches.
template <typename Work>
double CpuSecondsOf(Work work, int who = RUSAGE_SELF) {
  work();
  const double start = CpuSeconds(who);
  int calls = 0;
  for (; CpuSeconds(who) < start + kSecondsToTime; ++calls) work();
  return (CpuSeconds(who) - start) / calls;
}

std::string OutputOf(const std::vector<std::string>& words) {
  cli::ChildOutput child = cli::RunChild(words, "").value();
  if (!child.succeeded) throw std::runtime_error(child.errors);
  return std::move(child.output);
}

// Drawn at random from the rows of a query.
std::vector<Point> SampleOf(const std::string& csv) {
  const std::vector<absl::string_view> lines = absl::StrSplit(csv, '\n', absl::SkipEmpty());
  if (lines.size() != 1 + kSide * kSide) throw std::runtime_error("the diagram is incomplete");
  const std::vector<std::string> names = absl::StrSplit(lines.front(), ',');
  std::vector<absl::string_view> rows;
  std::sample(lines.begin() + 1, lines.end(), std::back_inserter(rows), kSampledPoints,
              std::mt19937(1));
  std::vector<Point> points;
  for (absl::string_view row : rows) {
    const std::vector<std::string> cells = absl::StrSplit(row, ',');
    const auto cell = [&](const char* name) {
      const auto found = absl::c_find(names, name);
      return found == names.end() ? "1" : cells.at(found - names.begin());
    };
    points.push_back({{std::stod(cell("b")), std::stod(cell("w")), std::stod(cell("y"))},
                      {std::stod(cell("log_z")), std::stod(cell("log_z_error"))},
                      cell("reliable") == "true"});
  }
  return points;
}

// The jackknife and the baseline's linear formula agree to first order in the error.
void CheckAgreement(DirectSum& direct, const std::vector<Point>& points) {
  int reliable = 0;
  for (const auto& [weights, found, is_reliable] : points) {
    const Estimate expected = direct.LogZ(weights);
    reliable += is_reliable;
    if (std::abs(found.value - expected.value) > 1e-9 ||
        (is_reliable && std::abs(found.error / expected.error - 1) > expected.error)) {
      throw std::runtime_error(absl::StrFormat("ln Z is %.12g +- %g, but directly %.12g +- %g",
                                               found.value, found.error, expected.value,
                                               expected.error));
    }
  }
  if (reliable == 0) throw std::runtime_error("no error could be compared; give more tours");
}

Tally StoredTally(const std::string& data) {
  const std::unique_ptr<server::Store> store = server::Store::Open(data).value();
  return store->ReadTally(store->ReadJobs().value().front().number(), kLength).value();
}

double SecondsOfDirectPoint(DirectSum& direct, const std::vector<Point>& points) {
  return CpuSecondsOf([&] {
           for (const Point& point : points) direct.LogZ(point.weights);
         }) /
         kSampledPoints;
}

double SecondsOfLibraryPoint(const Model& model, const Tally& tally,
                             const std::vector<Point>& points) {
  Pool pool(model, kLength);
  if (!pool.Add(tally).ok()) throw std::runtime_error("the stored tally is damaged");
  const Reweighter reweighter(pool.Unfold(model.height_rule()));
  return CpuSecondsOf([&] {
           for (const Point& point : points) reweighter.At(point.weights);
         }) /
         kSampledPoints;
}

// Client and server are both in this process, so the time is their sum.
double SecondsOfServedPoint(const Model& model, const std::string& data,
                            const std::vector<Point>& points) {
  const std::unique_ptr<Server> server = Server::Start({.data_directory = data}).value();
  const LocalAddress address = FindLocalAddress(data).value();
  const Client client = Client::Connect(address.target).value();
  std::vector<v1::QueryRequest> requests;
  for (const Point& point : points) {
    v1::QueryRequest& request = requests.emplace_back();
    request.mutable_model()->set_name(model.name());
    request.add_lengths(kLength);
    for (Slot q : model.Reported()) {
      v1::WeightValues& weight = *request.add_weights();
      weight.set_name(std::string(WeightName(q)));
      weight.add_values(point.weights[q]);
    }
  }
  return CpuSecondsOf([&] {
           for (const v1::QueryRequest& request : requests) client.Query(request).value();
         }) /
         kSampledPoints;
}

void Measure(const std::string& name, const std::string& data, int64_t tours) {
  const Model model = Model::Create({name}).value();
  const auto command = [&](const char* verb, std::vector<std::string> words) {
    words.insert(words.begin(), {PERMEA_PROGRAM, verb, "--data", data, "--model", name, "--length",
                                 absl::StrCat(kLength), "--format", "csv"});
    return words;
  };
  OutputOf(command("run", {"--seed", "1", "--tours", absl::StrCat(tours)}));

  const std::string side = absl::StrCat("0.5:4:", kSide);
  std::vector<std::string> query = command("query", {"-w", side, "-y", side});
  if (model.role(Slot::kBelow) == Role::kBinned) query.insert(query.end(), {"-b", "1.5"});
  const std::vector<Point> points = SampleOf(OutputOf(query));
  const Tally tally = StoredTally(data);
  DirectSum direct(model, tally);
  CheckAgreement(direct, points);

  // They take turns, so that a machine's drift cancels.
  double baseline = 0, diagram = 0, library = 0, served = 0;
  for (int round = 0; round < kRounds; ++round) {
    baseline += SecondsOfDirectPoint(direct, points) / kRounds;
    diagram += CpuSecondsOf([&] { OutputOf(query); }, RUSAGE_CHILDREN) / kRounds;
    library += SecondsOfLibraryPoint(model, tally, points) / kRounds;
    served += SecondsOfServedPoint(model, data, points) / kRounds;
  }

  const auto print = [&](const char* work, int count, double seconds) {
    std::cout << absl::StrFormat("| `%s` | %s | %.3g | %.3g | %.0fx |\n", name, work,
                                 count * baseline, seconds, count * baseline / seconds)
              << std::flush;
  };
  print("200 x 200 diagram, CLI from a cold start to CSV", kSide * kSide, diagram);
  print("one point, warm, in the library", 1, library);
  print("one point, warm, through gRPC", 1, served);
}

}  // namespace
}  // namespace permea

int main(int argc, char** argv) try {
  int64_t tours = 300000;
  if (argc > 2 || (argc == 2 && !(absl::SimpleAtoi(argv[1], &tours) && tours >= 10000))) {
    std::cerr << "Usage: permea-query-benchmark [TOURS]    (at least 10000)\n";
    return 2;
  }
  unsetenv("PERMEA_SERVER");
  std::string folder = std::filesystem::temp_directory_path() / "permea-benchmark-XXXXXX";
  if (mkdtemp(folder.data()) == nullptr) throw std::runtime_error("cannot create " + folder);
  const absl::Cleanup remove = [&] { std::filesystem::remove_all(folder); };

  std::cout << "| model, n = 128 | work | direct sum, CPU s | Permea, CPU s | ratio |\n"
            << "|---|---|---|---|---|\n";
  permea::Measure("pulled-localised", folder + "/small", tours / 10);
  permea::Measure("full", folder + "/large", tours);
  return 0;
} catch (const std::exception& failure) {
  std::cerr << "permea-query-benchmark: " << failure.what() << "\n";
  return 1;
}
