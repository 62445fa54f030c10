#include "server/store/store.h"

#include <set>

#include "server/store/database.h"

namespace permea::server {
namespace {

using StagedTables = std::vector<std::unique_ptr<StagedTable>>;

class ViewSnapshot final : public Snapshot {
 public:
  ViewSnapshot(const Database& database, Database::View view)
      : database_(database), view_(std::move(view)) {}

  const std::vector<JobRecord>& jobs() const override { return view_.jobs; }
  absl::StatusOr<std::string> ReadState(uint64_t job) override {
    return database_.ReadState(view_, job);
  }
  absl::StatusOr<Tally> ReadTally(uint64_t job, int length) override {
    return database_.ReadTally(view_, job, length);
  }

 private:
  const Database& database_;
  const Database::View view_;
};

// Of the parts that are not null.
absl::StatusOr<StagedTables> StageParts(const Database& database, const JobRecord& record,
                                        const std::string* state,
                                        const Database::Encoder& encode_tallies) {
  StagedTables tables;
  const auto stage = [&](CheckpointPart part, const Database::Encoder& encode) {
    absl::StatusOr<std::unique_ptr<StagedTable>> table = database.Stage(record, part, encode);
    if (!table.ok()) return table.status();
    tables.push_back(*std::move(table));
    return absl::OkStatus();
  };
  absl::Status status;
  if (state != nullptr) {
    status = stage(CheckpointPart::kState, [&](const FileKey& file, const ChunkSink& sink) {
      return EncodeState(file, *state, sink);
    });
  }
  if (status.ok() && encode_tallies) status = stage(CheckpointPart::kTallies, encode_tallies);
  if (!status.ok()) return status;
  return tables;
}

void AddToChange(const JobRecord& record, const StagedTables& tables, Database::Change& change) {
  change.records.push_back(&record);
  for (const auto& table : tables) change.tables.push_back(table.get());
}

}  // namespace

absl::Span<const int> StoredLengths(const JobRecord& record) {
  if (record.units() == 0) return {};
  return record.job().spec().kept_lengths();
}

absl::StatusOr<std::unique_ptr<Store>> Store::Open(const std::string& directory) {
  absl::StatusOr<std::unique_ptr<DataDirectory>> claimed = DataDirectory::Claim(directory);
  if (!claimed.ok()) return claimed.status();
  auto database = std::make_unique<Database>(*std::move(claimed));
  if (absl::Status status = database->Open(); !status.ok()) return status;
  return std::unique_ptr<Store>(new Store(std::move(database)));
}

Store::Store(std::unique_ptr<Database> database) : database_(std::move(database)) {}
Store::~Store() = default;

absl::StatusOr<std::vector<JobRecord>> Store::ReadJobs() const { return database_->ReadJobs(); }

absl::Status Store::AddJob(JobRecord& record) { return database_->AddJob(record); }

absl::Status Store::Save(const JobRecord& record, const Checkpoint& checkpoint) {
  if (checkpoint.state == nullptr && checkpoint.tallies == nullptr) {
    return database_->SaveRecord(record);
  }
  const Database::Encoder encode = [&](const FileKey& file, const ChunkSink& sink) {
    for (const Tally& tally : *checkpoint.tallies) {
      if (absl::Status status = EncodeTally(file, tally, sink); !status.ok()) return status;
    }
    return absl::OkStatus();
  };
  const absl::StatusOr<StagedTables> tables = StageParts(
      *database_, record, checkpoint.state, checkpoint.tallies != nullptr ? encode : nullptr);
  if (!tables.ok()) return tables.status();
  Database::Change change;
  AddToChange(record, *tables, change);
  return database_->Ingest(change);
}

absl::Status Store::DeleteJobs(const std::vector<uint64_t>& numbers) {
  return database_->DeleteJobs(numbers);
}

absl::StatusOr<std::string> Store::ReadState(uint64_t job) const {
  return database_->ReadState(database_->ViewOf(job), job);
}

absl::StatusOr<Tally> Store::ReadTally(uint64_t job, int length) const {
  return database_->ReadTally(database_->ViewOf(job), job, length);
}

absl::StatusOr<std::unique_ptr<Snapshot>> Store::TakeSnapshot() const {
  absl::StatusOr<Database::View> view = database_->ViewOfAll();
  if (!view.ok()) return view.status();
  return std::make_unique<ViewSnapshot>(*database_, *std::move(view));
}

const DataDirectory& Store::directory() const { return database_->directory(); }

struct Arrivals::Staged {
  uint64_t number;
  uint64_t highest_before;
  StagedTables tables;
  bool committed = false;
};

Arrivals::Arrivals(Store& store) : database_(*store.database_) {}

Arrivals::~Arrivals() {
  for (; !staged_.empty(); staged_.pop_back()) {
    Staged& last = staged_.back();
    last.tables.clear();  // before another job can have their names
    if (!last.committed) database_.Release(last.number, last.highest_before);
  }
}

absl::Status Arrivals::Stage(JobRecord record, const std::string& state,
                             const TallySource& tallies) {
  const absl::StatusOr<uint64_t> highest_before = database_.Reserve(record);
  if (!highest_before.ok()) return highest_before.status();
  staged_.push_back({record.number(), *highest_before});
  const Database::Encoder encode = [&](const FileKey& file, const ChunkSink& sink) {
    for (int length : StoredLengths(record)) {
      const absl::StatusOr<Tally> tally = tallies(length);
      if (!tally.ok()) return tally.status();
      if (absl::Status status = EncodeTally(file, *tally, sink); !status.ok()) return status;
    }
    return absl::OkStatus();
  };
  absl::StatusOr<StagedTables> tables =
      StageParts(database_, record, state.empty() ? nullptr : &state,
                 StoredLengths(record).empty() ? nullptr : encode);
  if (!tables.ok()) return tables.status();
  staged_.back().tables = *std::move(tables);
  jobs_.push_back(std::move(record));
  return absl::OkStatus();
}

absl::Status Arrivals::Commit(const std::vector<uint64_t>& added,
                              const std::vector<uint64_t>& replaced) {
  if (added.empty()) return absl::OkStatus();
  const std::set<uint64_t> chosen(added.begin(), added.end());
  Database::Change change{.deleted_jobs = replaced};
  for (size_t i = 0; i < jobs_.size(); ++i) {
    if (!chosen.contains(jobs_[i].number())) continue;
    AddToChange(jobs_[i], staged_[i].tables, change);
    // Even after a failure the number may have reached the disk, so it is not given again.
    staged_[i].committed = true;
  }
  return database_.Ingest(change);
}

}  // namespace permea::server
