// Values of the store, as if they had passed its checksums, and what the server does with them.
//
// The first byte says what follows: a key, a saved state, a tally, a saved pool or a job's record.

#include "core/histogram/pool.h"
#include "core/thermo/reweighter.h"
#include "server/specs/specs.h"
#include "server/store/arrays.h"
#include "tests/fuzz/answering.h"
#include "tests/fuzz/pieces.h"
#include "tests/fuzz/scratch_service.h"

namespace permea::fuzz {
namespace {

constexpr int kTallyLength = 2;
constexpr size_t kMostTallyBytes = 16 << 20;

server::ChunkSource SourceOf(const std::vector<std::string>& chunks) {
  return
      [&chunks, next = size_t{0}](const std::string&) mutable -> absl::StatusOr<absl::string_view> {
        if (next == chunks.size()) return absl::DataLossError("a chunk is missing");
        return absl::string_view(chunks[next++]);
      };
}

bool TryKey(const std::string& key) {
  const std::optional<server::FileKey> file = server::FileKey::Parse(key);
  Require(!file || key.starts_with(file->Prefix()), "a key starts with its file's prefix");
  return file.has_value();
}

bool TryTally(const Model& model, const std::vector<std::string>& chunks) {
  const absl::StatusOr<Tally> tally =
      server::DecodeTally({}, kTallyLength, kMostTallyBytes, SourceOf(chunks));
  return Accepted(tally.status()) && AnswerFrom(model, *tally);
}

bool TryPool(const Model& model, const std::string& saved) {
  Pool pool(model, kTallyLength);
  if (!pool.Restore(saved)) return false;
  if (!pool.empty()) Reweighter(pool.Unfold(model.height_rule())).At(model.fixed_weights());
  return true;
}

// The record takes the place of a real job's, whose samples stay.
bool TryRecord(const std::string& bytes) {
  static ScratchService service;
  static const server::JobRecord real = [] {
    service.Complete(SmallJobs().front());
    return service.store().ReadJobs()->front();
  }();
  server::JobRecord record;
  if (!record.ParseFromString(bytes)) return false;
  record.set_number(real.number());
  return Accepted(service.store().Save(record)) && Accepted(service.Reopen()) &&
         Accepted(service.UseEverything()) && Accepted(service.Export({}).status());
}

bool RunStored(const std::string& input) {
  if (input.empty()) return false;
  const std::string rest = input.substr(1);
  if (input[0] == 'k') return TryKey(rest);
  if (input[0] == 'r') return TryRecord(rest);
  if (input[0] == 's')
    return Accepted(server::DecodeState({}, SourceOf(SplitPieces(rest))).status());
  if (rest.empty()) return false;
  const Model model = SmallModel(static_cast<uint8_t>(rest[0]) % kSmallModels);
  return input[0] == 'p' ? TryPool(model, rest.substr(1))
                         : TryTally(model, SplitPieces(rest.substr(1)));
}

// Two batches keep the seed short, and so each mutation likelier to matter.
Tally SmallTally(const Model& model) {
  const size_t bins = BinLayout(model, kTallyLength).size();
  Tally tally{.length = kTallyLength, .exponents = std::vector<int32_t>(bins, 1)};
  for (double sum : {3.0, 5.5}) {
    tally.batches.push_back({.tours = 2, .sums = std::vector(bins * ChannelCount(model), sum)});
  }
  return tally;
}

std::vector<std::string> StoredSeeds() {
  std::vector<std::string> seeds = {
      "k" + server::ArrayKey({.model_key = SmallModel(0).Key(), .job = 7}, 3, 1), "sprogress"};
  for (size_t i = 0; i < kSmallModels; ++i) {
    const Tally tally = SmallTally(SmallModel(i));
    std::vector<std::string> chunks;
    Pool pool(SmallModel(i), kTallyLength);
    const auto keep = [&](const std::string&, absl::string_view chunk) {
      chunks.emplace_back(chunk);
      return absl::OkStatus();
    };
    Require(server::EncodeTally({}, tally, keep).ok() && pool.Add(tally).ok(), "a seed is sound");
    seeds.push_back(std::string{'t', static_cast<char>(i)} + JoinPieces(chunks));
    seeds.push_back(std::string{'p', static_cast<char>(i)} + pool.Save());
  }
  ScratchService service;
  service.Complete(SmallJobs().front());
  seeds.push_back("r" + service.store().ReadJobs()->front().SerializeAsString());
  return seeds;
}

}  // namespace

Target targets::stored() { return {RunStored, StoredSeeds}; }

}  // namespace permea::fuzz
