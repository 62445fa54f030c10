#include "server/store/store.h"

#include <algorithm>
#include <iterator>
#include <set>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/store/failures.h"
#include "server/store/table_index.h"

namespace permea::server {
namespace {

using StagedTables = std::vector<StagedTable>;

absl::StatusOr<std::string> StateIn(const TableIndex::Tables& tables, uint64_t job) {
  const auto found = tables.find({job, CheckpointPart::kState});
  return found == tables.end() ? std::string() : ReadStateFrom(*found->second);
}

absl::StatusOr<Tally> TallyIn(const TableIndex::Tables& tables, uint64_t job, int length) {
  const auto found = tables.find({job, CheckpointPart::kTallies});
  if (found != tables.end()) return ReadTallyFrom(*found->second, length);
  return absl::NotFoundError(absl::StrCat("job ", job, " has no stored samples"));
}

class ViewSnapshot final : public Snapshot {
 public:
  explicit ViewSnapshot(TableIndex::View view) : view_(std::move(view)) {}

  const std::vector<JobRecord>& jobs() const override { return view_.jobs; }
  absl::StatusOr<std::string> ReadState(uint64_t job) override {
    return StateIn(view_.tables, job);
  }
  absl::StatusOr<Tally> ReadTally(uint64_t job, int length) override {
    return TallyIn(view_.tables, job, length);
  }
  absl::Status VerifyFiles(uint64_t job) override {
    for (CheckpointPart part : kCheckpointParts) {
      const auto found = view_.tables.find({job, part});
      if (found == view_.tables.end()) continue;
      const std::string& path = found->second->path;
      const absl::Status status = VerifyTable(path);
      if (!status.ok()) return CheckpointFailure(job, path, status);
    }
    return absl::OkStatus();
  }

 private:
  const TableIndex::View view_;
};

// Stages a table for each part that is not null.
absl::StatusOr<StagedTables> StageParts(const TableIndex& index, const JobRecord& record,
                                        const std::string* state,
                                        const PartEncoder& encode_tallies) {
  StagedTables tables;
  const auto stage = [&](CheckpointPart part, const PartEncoder& encode) {
    PERMEA_ASSIGN_OR_RETURN(StagedTable table, index.Stage(record, part, encode));
    tables.push_back(std::move(table));
    return absl::OkStatus();
  };
  absl::Status status;
  if (state != nullptr) {
    status = stage(CheckpointPart::kState, [&](const FileKey& file, const ChunkSink& sink) {
      return EncodeState(file, *state, sink);
    });
  }
  if (status.ok() && encode_tallies) status = stage(CheckpointPart::kTallies, encode_tallies);
  PERMEA_RETURN_IF_ERROR(status);
  return tables;
}

}  // namespace

absl::Span<const int> StoredLengths(const JobRecord& record) {
  if (record.units() == 0) return {};
  return IsExtract(record) ? record.extracted_lengths() : record.job().spec().kept_lengths();
}

absl::StatusOr<std::unique_ptr<Store>> Store::Open(const std::string& directory,
                                                   const WaitNotice& notice) {
  PERMEA_ASSIGN_OR_RETURN(std::unique_ptr<TableIndex> index, TableIndex::Open(directory, notice));
  return std::unique_ptr<Store>(new Store(std::move(index)));
}

Store::Store(std::unique_ptr<TableIndex> index) : index_(std::move(index)) {}
Store::~Store() = default;

absl::StatusOr<std::vector<JobRecord>> Store::ReadJobs() const {
  PERMEA_ASSIGN_OR_RETURN(TableIndex::View view, index_->ViewOfAll());
  return std::move(view.jobs);
}

bool Store::HasJob(uint64_t number) const {
  const absl::StatusOr<std::vector<JobRecord>> jobs = ReadJobs();
  return !jobs.ok() ||
         std::ranges::any_of(*jobs, [&](const JobRecord& job) { return job.number() == number; });
}

absl::Status Store::AddJob(JobRecord& record) {
  record.clear_number();
  PERMEA_ASSIGN_OR_RETURN(const uint64_t highest_before, index_->Reserve(record));
  absl::Status status = Save(record);
  if (!status.ok()) index_->Release(record.number(), highest_before);
  return status;
}

absl::Status Store::Save(const JobRecord& record, const Checkpoint& checkpoint) {
  const PartEncoder encode = [&](const FileKey& file, const ChunkSink& sink) {
    for (const Tally& tally : *checkpoint.tallies) {
      PERMEA_RETURN_IF_ERROR(EncodeTally(file, tally, sink));
    }
    return absl::OkStatus();
  };
  PERMEA_ASSIGN_OR_RETURN(StagedTables tables,
                          StageParts(*index_, record, checkpoint.state,
                                     checkpoint.tallies != nullptr ? encode : nullptr));
  return index_->Commit({.records = {&record}, .checkpoints = std::move(tables)});
}

absl::Status Store::DeleteJobs(const std::vector<uint64_t>& numbers) {
  return index_->Delete(numbers);
}

absl::StatusOr<std::string> Store::ReadState(uint64_t job) const {
  return StateIn(index_->TablesOf(job), job);
}

absl::StatusOr<Tally> Store::ReadTally(uint64_t job, int length) const {
  return TallyIn(index_->TablesOf(job), job, length);
}

absl::StatusOr<std::unique_ptr<Snapshot>> Store::TakeSnapshot() const {
  PERMEA_ASSIGN_OR_RETURN(TableIndex::View view, index_->ViewOfAll());
  return std::make_unique<ViewSnapshot>(std::move(view));
}

absl::Status Store::VerifyIndex() const { return index_->Verify(); }

const DataDirectory& Store::directory() const { return index_->directory(); }

struct StagedJobs::Staged {
  uint64_t number;
  uint64_t highest_before;
  StagedTables tables;
};

StagedJobs::StagedJobs(Store& store) : index_(*store.index_) {}

StagedJobs::~StagedJobs() {
  for (; !staged_.empty(); staged_.pop_back()) {
    index_.Release(staged_.back().number, staged_.back().highest_before);
  }
}

absl::Status StagedJobs::Stage(JobRecord record, const std::string& state,
                               const TallySource& tallies) {
  PERMEA_ASSIGN_OR_RETURN(const uint64_t highest_before, index_.Reserve(record));
  staged_.push_back({record.number(), highest_before});
  const PartEncoder encode = [&](const FileKey& file, const ChunkSink& sink) {
    for (int length : StoredLengths(record)) {
      PERMEA_ASSIGN_OR_RETURN(const Tally tally, tallies(length));
      PERMEA_RETURN_IF_ERROR(EncodeTally(file, tally, sink));
    }
    return absl::OkStatus();
  };
  PERMEA_ASSIGN_OR_RETURN(StagedTables tables,
                          StageParts(index_, record, state.empty() ? nullptr : &state,
                                     StoredLengths(record).empty() ? nullptr : encode));
  staged_.back().tables = std::move(tables);
  jobs_.push_back(std::move(record));
  return absl::OkStatus();
}

absl::Status StagedJobs::Commit(const std::vector<uint64_t>& added,
                                const std::vector<uint64_t>& replaced) {
  if (added.empty()) return absl::OkStatus();
  const std::set<uint64_t> chosen(added.begin(), added.end());
  Database::Change change{.deleted_jobs = replaced};
  for (size_t i = 0; i < jobs_.size(); ++i) {
    if (!chosen.contains(jobs_[i].number())) continue;
    change.records.push_back(&jobs_[i]);
    std::ranges::move(staged_[i].tables, std::back_inserter(change.checkpoints));
  }
  return index_.Commit(change);
}

}  // namespace permea::server
