#include "core/thermo/reweighter.h"

#include <algorithm>
#include <map>
#include <utility>

#include "core/base/check.h"
#include "core/base/mutex.h"
#include "core/histogram/tally.h"
#include "core/thermo/jackknife.h"
#include "core/thermo/point_sum.h"
#include "core/thermo/reliability.h"
#include "core/thermo/sums/lines.h"
#include "core/thermo/sums/powers.h"
#include "core/thermo/sums/stage.h"
#include "core/thermo/sums/table.h"
#include "core/thermo/sums/tiles.h"

namespace permea {
namespace {

// Axes with one weight come first, as they are summed once for the whole grid, and in the order
// that reads the bins as they lie in memory. The others follow from slowest to fastest.
std::vector<Slot> SummingOrder(const Model& model, const WeightGrid& grid) {
  const std::vector<Slot> binned = model.WithRole(Role::kBinned);
  std::vector<Slot> order;
  for (Slot q : binned) order.insert(grid[q].size() > 1 ? order.end() : order.begin(), q);
  return order;
}

// The counts of pivots add up to 1, so their ln Z is the ratio. At w = 1 it is 0 but for rounding.
void KeepOnlyRatio(bool at_one, Fields& fields) {
  fields[Field::kLogZRatio] = at_one ? 0 : fields[Field::kLogZ];
  fields[Field::kLogZ] = fields[Field::kFreeEnergy] = 0;
}

template <typename T>
size_t BytesOf(const std::vector<T>& items) {
  return items.capacity() * sizeof(T);
}

}  // namespace

struct Reweighter::State {
  // `total` is the table with every axis summed out at the weights in `result`.
  void Conclude(const Table& total, ReplicatedAnswer& result) const {
    const Evidence evidence = Jackknife(total, length, result);
    judge.Rate(evidence, result.answer);
    if (model.pivoted()) {
      const bool at_one = result.answer.weights.interface == 1;
      KeepOnlyRatio(at_one, result.answer.value);
      KeepOnlyRatio(at_one, result.answer.error);
      for (Fields& replicate : result.replicates) KeepOnlyRatio(at_one, replicate);
    }
  }

  const std::vector<Lines>& ChainFor(const WeightGrid& grid) const {
    const std::vector<Slot> order = SummingOrder(model, grid);
    const MutexLock lock(chains_mutex);
    std::vector<Lines>& chain = chains[order];
    if (chain.empty()) chain = GroupAlong(order, counts);
    return chain;
  }

  Model model;
  int length;
  bool exact;
  Judge judge;
  size_t bytes = 0;
  std::vector<Counts> counts;  // of the table's cells
  Table table;
  // The tiles answer single points. There are none if the bins lie in one line or have the moments
  // of fixed quantities, or sizes.
  Tiles tiles;
  // There is a chain for each summing order, which is made at its first use.
  mutable Mutex chains_mutex;
  mutable std::map<std::vector<Slot>, std::vector<Lines>> chains ABSL_GUARDED_BY(chains_mutex);
};

Reweighter::Reweighter(Histogram histogram) {
  const std::shared_ptr<State> shared(
      new State{histogram.model, histogram.length, histogram.exact, Judge(histogram)});
  State& state = *shared;
  state.counts.reserve(histogram.bins.size() + histogram.gaps.size());
  for (const Histogram::Bin& bin : histogram.bins) state.counts.push_back(bin.counts);
  for (const Histogram::Bin& gap : histogram.gaps) state.counts.push_back(gap.counts);
  state.table = TableOf(std::move(histogram));
  const std::vector<Lines>& chain = state.ChainFor({});
  if (chain.size() > 1 && ChannelCount(state.model) == 1) {
    state.tiles = CutIntoTiles(state.table, chain);
  }

  state.bytes = state.counts.size() * state.table.cell_size() * sizeof(double) +
                BytesOf(state.table.cells) + BytesOf(state.counts) + state.tiles.bytes();
  const size_t orders = chain.size() == 3 ? 6 : chain.size();
  for (const Lines& lines : chain) {
    state.bytes +=
        orders * (BytesOf(lines.members) + BytesOf(lines.ranges) + BytesOf(lines.counts));
  }
  state_ = shared;
}

const Model& Reweighter::model() const { return state_->model; }
int Reweighter::length() const { return state_->length; }
bool Reweighter::exact() const { return state_->exact; }
size_t Reweighter::bytes() const { return state_->bytes; }

Answer Reweighter::At(const Weights& weights) const { return ReplicatesAt(weights).answer; }

ReplicatedAnswer Reweighter::ReplicatesAt(const Weights& weights) const {
  if (!state_->tiles.headings.empty()) {
    ReplicatedAnswer result = {{weights}};
    state_->Conclude(SumAtPoint(state_->tiles, weights), result);
    if (!NeedsDoublePrecision(result.answer)) return result;
  }
  return GridScan(*this, GridAt(weights)).NextWithReplicates();
}

std::vector<Answer> Reweighter::AtEach(absl::Span<const Weights> points,
                                       const StopFlag& stop) const {
  std::vector<Answer> answers;
  for (const Weights& point : points) {
    if (stop) break;
    answers.push_back(At(point));
  }
  return answers;
}

struct GridScan::State {
  // Leaves the point's answer in `result`.
  void Step();
  // Brings the stages up to date for these weights, and returns the last table.
  const Table& Sum(const Weights& weights);

  std::shared_ptr<const Reweighter::State> source;
  WeightGrid grid;
  absl::Span<const Lines> chain;
  std::vector<Stage> stages;
  std::vector<double> stage_weights;  // of each stage's last run

  PerSlot<size_t> next;
  ReplicatedAnswer result;
};

const Table& GridScan::State::Sum(const Weights& weights) {
  const Table* table = &source->table;
  bool stale = false;
  for (size_t i = 0; i < stages.size(); ++i) {
    const double weight = weights[chain[i].axis];
    stale |= std::exchange(stage_weights[i], weight) != weight;
    if (stale) stages[i].Run(*table, weight);
    table = &stages[i].output();
  }
  return *table;
}

void GridScan::State::Step() {
  Answer& answer = result.answer;
  for (Slot q : kSlots) answer.weights[q] = grid[q][next[q]];
  source->Conclude(Sum(answer.weights), result);

  for (Slot q : {Slot::kTurns, Slot::kContacts, Slot::kHeight, Slot::kInterface}) {
    if (++next[q] < grid[q].size()) return;
    next[q] = 0;
  }
  ++next[Slot::kBelow];
}

GridScan::GridScan(const Reweighter& reweighter, WeightGrid grid)
    : state_(std::make_unique<State>()) {
  State& scan = *state_;
  const Reweighter::State& source = *reweighter.state_;
  scan.source = reweighter.state_;
  scan.grid = std::move(grid);
  std::vector<double> weights;
  for (Slot q : kSlots) {
    if (scan.grid[q].empty()) scan.grid[q] = {source.model.fixed_weights()[q]};
    weights.insert(weights.end(), scan.grid[q].begin(), scan.grid[q].end());
  }
  const int bits = BitsThatMatter(weights);

  scan.chain = source.ChainFor(scan.grid);
  scan.stages.reserve(scan.chain.size());  // each is built from a reference into the one before
  for (const Lines& lines : scan.chain) {
    scan.stages.emplace_back(scan.stages.empty() ? source.table : scan.stages.back().output(),
                             lines, bits);
  }
  scan.stage_weights.assign(scan.chain.size(), -1);
}

GridScan::GridScan(GridScan&&) noexcept = default;
GridScan& GridScan::operator=(GridScan&&) noexcept = default;
GridScan::~GridScan() = default;

bool GridScan::done() const {
  return state_->next[Slot::kBelow] == state_->grid[Slot::kBelow].size();
}

std::vector<Answer> GridScan::Next(size_t count, const StopFlag& stop) {
  std::vector<Answer> answers;
  while (answers.size() < count && !done() && !stop) {
    state_->Step();
    answers.push_back(state_->result.answer);
  }
  return answers;
}

ReplicatedAnswer GridScan::NextWithReplicates() {
  PERMEA_CHECK(!done());
  state_->Step();
  return state_->result;
}

}  // namespace permea
