// Prints the table of docs/walks.md: what drawing walks costs, and how far from exact it can be.
//
// Swarms are accepted too seldom only where their estimate of Z passes the bound. The part of Z
// that lies beyond the bound therefore limits the distance in total variation from the exact
// distribution.

#include <algorithm>
#include <cmath>
#include <ctime>
#include <string>
#include <vector>

#include "absl/strings/str_format.h"
#include "core/walks/grown_walks.h"
#include "core/walks/walk_swarm.h"

namespace permea {
namespace {

struct Case {
  std::string remark;
  std::string model;
  int length;
  Weights weights;
  int swarms;
};

double CpuSeconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

void Measure(const Case& point) {
  constexpr int kTimedWalks = 10;
  const StopFlag never = false;
  const Model model = Model::Create({point.model}).value();
  const WalkEnsemble ensemble = {model, point.length, point.weights, model.height_rule()};
  const double start = CpuSeconds();
  const std::unique_ptr<GrownWalks> walks = GrownWalks::Create(ensemble, never).value();
  const double tried = CpuSeconds();
  for (int number = 0; number < kTimedWalks; ++number) walks->Draw(1, number, 1, never);
  const double drawn = CpuSeconds();

  WalkSwarm swarm(ensemble, walks->lookahead(), walks->swarm_size());
  RandomStream random = RandomForWalk(ensemble, 2, 0);
  double all = 0;
  double beyond = 0;
  for (int i = 0; i < point.swarms; ++i) {
    const double z = std::exp(swarm.Grow(random, never).log_z - walks->log_bound());
    all += z;
    beyond += std::max(0.0, z - 1);
  }
  absl::PrintF("| %s | `%s` | %d | %d | %.2f | %.2g | %.4f | %d | %s |\n", point.remark,
               point.model, point.length, walks->swarm_size(), tried - start,
               1e3 * (drawn - tried) / kTimedWalks, beyond / all, point.swarms,
               walks->trial().settled ? "yes" : "no");
}

}  // namespace
}  // namespace permea

int main() {
  absl::PrintF(
      "| point | model | n | swarm | trial, s | a walk, ms | bound | swarms | settled |\n"
      "|---|---|---|---|---|---|---|---|---|\n");
  for (const permea::Case& point : std::vector<permea::Case>{
           {"b = 0.5, w = 2, y = 2", "full", 10, {0.5, 2, 2}, 20000},
           {"free", "full", 128, {1, 1, 1}, 500},
           {"localised, b = 0.5, w = 3", "full", 128, {0.5, 3, 1}, 500},
           {"first order, b = 2, y = 3.55", "full", 128, {2, 1, 3.55}, 500},
           {"collapsed, u = 2.5", "collapse", 128, {1, 1, 1, 2.5}, 500},
           {"collapsed, u = 1.6", "collapse lattice=cubic", 128, {1, 1, 1, 1.6}, 500},
           {"dense, u = 4", "collapse", 128, {1, 1, 1, 4}, 200},
           {"b = 0.9, w = 1.3", "full", 1024, {0.9, 1.3, 1}, 30}}) {
    permea::Measure(point);
  }
}
