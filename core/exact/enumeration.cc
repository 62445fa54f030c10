#include "core/exact/enumeration.h"

#include <algorithm>
#include <array>
#include <utility>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "core/base/check.h"
#include "core/base/status_macros.h"
#include "core/lattice/lattices.h"
#include "core/model/bin_layout.h"

namespace permea {
namespace {

// Symmetry is used within the prefix only, so even a short walk is given a few steps of it.
int PrefixLength(const Lattice& lattice, int length) {
  constexpr int kShortest = 4;
  return std::max(std::min(length, kShortest), length - lattice.steps_in_a_task);
}

bool IsPossible(const Model& model, const WalkClass& walk) {
  const auto within = [](int value, int low, int high) { return low <= value && value <= high; };
  if (!within(walk.sum, 0, model.sized() ? kSizeCount : 0)) return false;
  if (!within(walk.distance, -walk.length, walk.length)) return false;
  Counts counts = walk.counts();
  counts.height = model.counts(Slot::kHeight) ? HeightOf(model.height_rule(), walk.distance) : 0;
  for (Slot q : kSlots) {
    if (!within(counts[q], model.Lowest(q, walk.length), model.Largest(q, walk.length)))
      return false;
  }
  const int above = walk.length - walk.below - walk.interface;
  if (HasPlainWalks(model)) return above >= 0 && within(walk.distance, -walk.below, above);
  const BinLayout layout(model, walk.length);
  return layout.Contains(layout.BinOf(walk.counts()));
}

// A line of saved progress has these members of a WalkClass, and then its sum.
std::vector<int WalkClass::*> SavedMembers(const Model& model) {
  std::vector members = {&WalkClass::length, &WalkClass::below, &WalkClass::interface,
                         &WalkClass::distance};
  if (HasPlainWalks(model)) return members;
  members.insert(members.end(), {&WalkClass::contacts, &WalkClass::turns, &WalkClass::sum});
  return members;
}

bool ParseCount(absl::string_view line, const Model& model, int longest, WalkCounts& counts) {
  const std::vector<absl::string_view> words = absl::StrSplit(line, ' ');
  const std::vector members = SavedMembers(model);
  WalkClass walk;
  uint64_t number = 0;
  if (words.size() != members.size() + 1 || !absl::SimpleAtoi(words.back(), &number)) return false;
  for (size_t i = 0; i < members.size(); ++i) {
    if (!absl::SimpleAtoi(words[i], &(walk.*members[i]))) return false;
  }
  return walk.length >= 1 && walk.length <= longest && IsPossible(model, walk) &&
         counts.emplace(walk, number).second;
}

}  // namespace

int LongestEnumeration(int dimension) {
  return std::array{&kSquare, &kCubic, &kHypercubic}.at(dimension - 2)->longest_enumeration;
}

absl::StatusOr<Enumeration> Enumeration::Create(const Model& model, int length) {
  if (model.directed()) {
    return absl::InvalidArgumentError(
        "directed walks are solved exactly, so there is nothing to enumerate; query them directly");
  }
  const int longest = model.lattice().longest_enumeration;
  if (length < 1 || length > longest) {
    return absl::InvalidArgumentError(
        absl::StrCat("cannot enumerate walks of length ", length, "; on the ", model.lattice().name,
                     " lattice use a length from 1 to ", longest,
                     ", which takes an hour of CPU or more, or sample longer walks with flatPERM"));
  }
  return Enumeration(model, length);
}

Enumeration::Enumeration(const Model& model, int length)
    : model_(model), length_(length), prefix_length_(PrefixLength(model.lattice(), length)) {
  if (prefix_length_ < length) prefixes_ = DistinctPrefixes(model_, prefix_length_);
  added_.resize(task_count());
}

std::optional<Enumeration::TaskResult> Enumeration::Run(int64_t task, const StopFlag& stop) const {
  // Task 0 has the walks that are no longer than a prefix.
  const auto count = HasPlainWalks(model_) ? CountPlainWalks : CountPolymers;
  std::optional<WalkCounts> counts =
      task == 0 ? count(model_, Prefix(), prefix_length_, stop)
                : count(model_, prefixes_[task - 1], length_ - prefix_length_, stop);
  if (!counts.has_value()) return std::nullopt;
  return TaskResult{task, *std::move(counts)};
}

void Enumeration::Add(const TaskResult& result) {
  if (added_[result.task]) return;
  added_[result.task] = true;
  ++tasks_added_;
  for (const auto& [walk, number] : result.counts) counts_[walk] += number;
}

std::string Enumeration::SavedHeading() const {
  return absl::StrCat(
      "enumeration 1 d=", model_.dimension(), " k=", model_.interface_dimension(), " n=", length_,
      " prefix=", prefix_length_,
      model_.is_like_the_papers() && HasPlainWalks(model_) ? "" : " " + model_.Key(), "\n");
}

// Writes the heading, a line with a 0 or a 1 for each task, a line for each class of walks, and
// "end".
std::string Enumeration::Save() const {
  std::string saved = SavedHeading();
  for (bool task_added : added_) saved += task_added ? '1' : '0';
  const std::vector members = SavedMembers(model_);
  for (const auto& [walk, number] : counts_) {
    saved += '\n';
    for (const auto member : members) absl::StrAppend(&saved, walk.*member, " ");
    absl::StrAppend(&saved, number);
  }
  return saved + "\nend";
}

absl::Status Enumeration::Restore(absl::string_view saved) {
  absl::Status damaged = absl::DataLossError(
      "the saved progress of this enumeration is damaged or belongs to another; start it again");
  if (!absl::ConsumePrefix(&saved, SavedHeading()) || !absl::ConsumeSuffix(&saved, "\nend")) {
    return damaged;
  }
  const std::vector<absl::string_view> lines = absl::StrSplit(saved, '\n');
  const absl::string_view marks = lines.front();
  bool intact = marks.size() == added_.size() && marks.find_first_not_of("01") == marks.npos;
  WalkCounts counts;
  for (size_t i = 1; intact && i < lines.size(); ++i)
    intact = ParseCount(lines[i], model_, length_, counts);
  if (!intact) return damaged;

  std::transform(marks.begin(), marks.end(), added_.begin(), [](char mark) { return mark == '1'; });
  tasks_added_ = std::count(marks.begin(), marks.end(), '1');
  counts_ = std::move(counts);
  return absl::OkStatus();
}

std::vector<Tally> Enumeration::Tallies() const {
  PERMEA_CHECK(finished());
  std::vector<Tally> tallies;
  for (int length = 1; length <= length_; ++length) {
    tallies.push_back(ExactTally(model_, length, counts_));
  }
  return tallies;
}

absl::StatusOr<Enumeration> Enumerate(const Model& model, int length) {
  PERMEA_ASSIGN_OR_RETURN(Enumeration enumeration, Enumeration::Create(model, length));
  const StopFlag never = false;
  for (int64_t task = 0; task < enumeration.task_count(); ++task) {
    enumeration.Add(*enumeration.Run(task, never));
  }
  return enumeration;
}

}  // namespace permea
