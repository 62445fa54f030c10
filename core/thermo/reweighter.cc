#include "core/thermo/reweighter.h"

#include <algorithm>
#include <map>
#include <numeric>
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

// A stage that reads every bin costs about as much as this many points that are summed from tiles.
constexpr size_t kPointsPerStage = 8;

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

// Returns the different values that each weight has among the points.
WeightGrid ValuesAmong(absl::Span<const Weights> points) {
  WeightGrid grid;
  for (Slot q : kSlots) {
    std::vector<double>& values = grid[q];
    for (const Weights& point : points) values.push_back(point[q]);
    std::ranges::sort(values);
    values.erase(std::unique(values.begin(), values.end()), values.end());
  }
  return grid;
}

// Sums out one axis after another, and repeats only the stages that new weights have outdated.
class StagedSum {
 public:
  // The table and the chain must outlive it. `grid` has every value that a weight will take.
  StagedSum(const Table& table, absl::Span<const Lines> chain, const WeightGrid& grid)
      : table_(table), chain_(chain), last_weights_(chain.size(), -1) {
    std::vector<double> weights;
    for (Slot q : kSlots) weights.insert(weights.end(), grid[q].begin(), grid[q].end());
    const int bits = BitsThatMatter(weights);
    stages_.reserve(chain.size());  // each is built from a reference into the one before
    for (const Lines& lines : chain) {
      stages_.emplace_back(stages_.empty() ? table : stages_.back().output(), lines, bits);
    }
  }

  // Returns the last table, which has no axes left.
  const Table& At(const Weights& weights) {
    const Table* table = &table_;
    bool stale = false;
    for (size_t i = 0; i < stages_.size(); ++i) {
      const double weight = weights[chain_[i].axis];
      stale |= std::exchange(last_weights_[i], weight) != weight;
      if (stale) stages_[i].Run(*table, weight);
      table = &stages_[i].output();
    }
    return *table;
  }

 private:
  const Table& table_;
  absl::Span<const Lines> chain_;
  std::vector<Stage> stages_;
  std::vector<double> last_weights_;  // of each stage
};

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
    result.unseen_shift = evidence.unseen_shift;
    if (model.pivoted()) {
      const bool at_one = result.answer.weights.interface == 1;
      KeepOnlyRatio(at_one, result.answer.value);
      KeepOnlyRatio(at_one, result.answer.error);
      KeepOnlyRatio(at_one, result.unseen_shift);
      for (Fields& replicate : result.replicates) KeepOnlyRatio(at_one, replicate);
    }
  }

  const std::vector<Lines>& ChainFor(const std::vector<Slot>& order) const {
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
  const std::vector<Lines>& chain = state.ChainFor(SummingOrder(state.model, {}));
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

void Reweighter::ForEachPoint(
    absl::Span<const Weights> points, const StopFlag& stop,
    const std::function<void(size_t, const ReplicatedAnswer&)>& on_answer) const {
  const WeightGrid values = ValuesAmong(points);
  std::vector<Slot> order = SummingOrder(model(), values);
  std::ranges::stable_sort(order, {}, [&](Slot q) { return values[q].size(); });
  if (!state_->tiles.headings.empty() &&
      kPointsPerStage * values[order.front()].size() > points.size()) {
    for (size_t i = 0; i < points.size() && !stop; ++i) on_answer(i, ReplicatesAt(points[i]));
    return;
  }

  std::vector<size_t> indices(points.size());
  std::iota(indices.begin(), indices.end(), 0);
  std::ranges::sort(indices, [&](size_t i, size_t j) {
    for (Slot q : order) {
      if (points[i][q] != points[j][q]) return points[i][q] < points[j][q];
    }
    return false;
  });
  StagedSum sum(state_->table, state_->ChainFor(order), values);
  ReplicatedAnswer result;
  for (size_t i : indices) {
    if (stop) return;
    result.answer.weights = points[i];
    state_->Conclude(sum.At(points[i]), result);
    on_answer(i, result);
  }
}

struct GridScan::State {
  // Leaves the point's answer in `result`.
  void Step();

  std::shared_ptr<const Reweighter::State> source;
  WeightGrid grid;
  StagedSum sum;

  PerSlot<size_t> next;
  ReplicatedAnswer result;
};

void GridScan::State::Step() {
  Answer& answer = result.answer;
  for (Slot q : kSlots) answer.weights[q] = grid[q][next[q]];
  source->Conclude(sum.At(answer.weights), result);

  for (Slot q : {Slot::kTurns, Slot::kContacts, Slot::kHeight, Slot::kInterface}) {
    if (++next[q] < grid[q].size()) return;
    next[q] = 0;
  }
  ++next[Slot::kBelow];
}

GridScan::GridScan(const Reweighter& reweighter, WeightGrid grid) {
  const Reweighter::State& source = *reweighter.state_;
  for (Slot q : kSlots) {
    if (grid[q].empty()) grid[q] = {source.model.fixed_weights()[q]};
  }
  StagedSum sum(source.table, source.ChainFor(SummingOrder(source.model, grid)), grid);
  state_ = std::make_unique<State>(State{reweighter.state_, std::move(grid), std::move(sum)});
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
