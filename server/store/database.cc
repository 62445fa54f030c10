#include "server/store/database.h"

#include <cstdio>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "rocksdb/convenience.h"
#include "rocksdb/sst_file_writer.h"
#include "rocksdb/table.h"

namespace permea::server {
namespace {

// No machine could have sampled a larger one.
constexpr size_t kLargestTallyBytes = size_t{1} << 40;

rocksdb::DBOptions DatabaseOptions(bool fresh) {
  rocksdb::DBOptions options;
  options.create_if_missing = fresh;
  options.create_missing_column_families = fresh;
  // The default stops silently at a damaged record, and so forgets whatever follows it.
  options.wal_recovery_mode = rocksdb::WALRecoveryMode::kTolerateCorruptedTailRecords;
  // Every embedded command opens the store, which must be quick and leave nothing behind.
  options.info_log_level = rocksdb::WARN_LEVEL;
  options.keep_log_file_num = 2;
  options.max_open_files = 128;
  options.max_file_opening_threads = 1;
  options.skip_stats_update_on_db_open = true;
  options.stats_dump_period_sec = 0;
  options.stats_persist_period_sec = 0;
  options.allow_fallocate = false;
  // Lets the disk work while a checkpoint is still being encoded.
  options.bytes_per_sync = 8 << 20;
  return options;
}

rocksdb::ColumnFamilyOptions FamilyOptions(bool compacted) {
  rocksdb::ColumnFamilyOptions options;
  // Many of a tally's sums are 0, and a user who stops a job waits for the disk.
  options.compression = rocksdb::kLZ4Compression;
  options.disable_auto_compactions = !compacted;
  rocksdb::BlockBasedTableOptions table;
  table.no_block_cache = true;
  options.table_factory.reset(rocksdb::NewBlockBasedTableFactory(table));
  return options;
}

rocksdb::WriteOptions Synced() {
  rocksdb::WriteOptions options;
  options.sync = true;
  return options;
}

}  // namespace

StagedTable::~StagedTable() { std::remove(path_.c_str()); }

Database::~Database() {
  for (rocksdb::ColumnFamilyHandle* family : families_) db_->DestroyColumnFamilyHandle(family);
}

absl::Status Database::Open() {
  rocksdb::DB* db = nullptr;
  const rocksdb::Status opened =
      rocksdb::DB::Open(DatabaseOptions(directory_->fresh()), directory_->database_folder(),
                        {{rocksdb::kDefaultColumnFamilyName, FamilyOptions(/*compacted=*/true)},
                         {"checkpoints", FamilyOptions(/*compacted=*/false)}},
                        &families_, &db);
  db_.reset(db);
  if (!opened.ok()) return Explain(opened);
  if (directory_->fresh()) {
    if (absl::Status status = directory_->MarkFormatted(); !status.ok()) return status;
  }
  std::string last = "0";
  const rocksdb::Status read = db_->Get({}, kLastJobKey, &last);
  if (!read.ok() && !read.IsNotFound()) return Explain(read);
  if (read.ok() && !absl::SimpleAtoi(last, &last_job_)) return Damaged("no count of jobs");
  // RocksDB removes old write-ahead logs only after it has flushed one that held a write.
  if (absl::Status status = Explain(db_->Put({}, kLastJobKey, absl::StrCat(last_job_)));
      !status.ok()) {
    return status;
  }
  return IndexFiles();
}

absl::StatusOr<std::vector<JobRecord>> Database::ReadJobs() const {
  std::vector<JobRecord> records;
  const std::unique_ptr<rocksdb::Iterator> at(db_->NewIterator({}));
  for (at->Seek(kJobKeyPrefix); at->Valid() && at->key().starts_with(kJobKeyPrefix); at->Next()) {
    if (!records.emplace_back().ParseFromArray(at->value().data(), at->value().size())) {
      return Damaged("a job's record cannot be read");
    }
  }
  if (!at->status().ok()) return Explain(at->status());
  return records;
}

absl::Status Database::AddJob(JobRecord& record) {
  const std::lock_guard lock(mutex_);
  record.set_number(++last_job_);
  record.mutable_job()->set_id(absl::StrCat(last_job_));
  rocksdb::WriteBatch batch;
  batch.Put(JobKey(last_job_), record.SerializeAsString());
  batch.Put(kLastJobKey, record.job().id());
  return Explain(db_->Write(Synced(), &batch));
}

absl::Status Database::SaveRecord(const JobRecord& record) {
  return Explain(db_->Put(Synced(), JobKey(record.number()), record.SerializeAsString()));
}

absl::Status Database::DeleteJobs(const std::vector<uint64_t>& numbers) {
  rocksdb::WriteBatch batch;
  for (uint64_t number : numbers) batch.Delete(JobKey(number));
  const std::lock_guard lock(mutex_);
  if (absl::Status status = Explain(db_->Write(Synced(), &batch)); !status.ok()) return status;
  for (uint64_t number : numbers) DiscardFilesOf(number);
  return absl::OkStatus();
}

absl::StatusOr<uint64_t> Database::Reserve(JobRecord& record) {
  const std::lock_guard lock(mutex_);
  if (record.number() == 0) record.set_number(last_job_ + 1);
  if (record.number() <= last_job_) {
    return absl::FailedPreconditionError(absl::StrCat(
        "this store has had a job ", record.number(),
        " already; restore into a new data directory, or use `permea import` to add to this one"));
  }
  record.mutable_job()->set_id(absl::StrCat(record.number()));
  return std::exchange(last_job_, record.number());
}

void Database::Release(uint64_t number, uint64_t highest_before) {
  const std::lock_guard lock(mutex_);
  if (last_job_ == number) last_job_ = highest_before;
}

absl::StatusOr<std::unique_ptr<StagedTable>> Database::Stage(const JobRecord& record,
                                                             CheckpointPart part,
                                                             const Encoder& encode) const {
  FileKey key{record.model_key(), record.number(), part, 1};
  {
    const std::lock_guard lock(mutex_);
    const auto found = files_.find({record.number(), part});
    if (found != files_.end()) key.generation = found->second.generation + 1;
  }
  auto table = std::make_unique<StagedTable>(
      absl::StrCat(directory_->staging_folder(), "/", record.number(),
                   part == CheckpointPart::kState ? "-state.sst" : "-tallies.sst"),
      key);
  const rocksdb::Options options = db_->GetOptions(families_[kCheckpoints]);
  rocksdb::SstFileWriter writer(rocksdb::EnvOptions(options), options, families_[kCheckpoints],
                                /*invalidate_page_cache=*/false);
  absl::Status status = Explain(writer.Open(table->path()));
  if (!status.ok()) return status;
  status = encode(key, [&](const std::string& chunk_key, absl::string_view chunk) {
    return Explain(writer.Put(chunk_key, {chunk.data(), chunk.size()}));
  });
  if (status.ok()) status = Explain(writer.Finish());
  if (!status.ok()) return status;
  return table;
}

absl::Status Database::Ingest(const Change& change) {
  std::vector<rocksdb::IngestExternalFileArg> families(change.tables.empty() ? 1 : 2);
  for (size_t i = 0; i < families.size(); ++i) {
    families[i].column_family = families_[i];
    families[i].options.move_files = true;
    families[i].options.write_global_seqno = false;
  }
  for (const StagedTable* table : change.tables) {
    families[kCheckpoints].external_files.push_back(table->path());
  }
  const std::string records = directory_->staging_folder() + "/records.sst";
  families[kRecords].external_files = {records};

  const std::lock_guard lock(mutex_);
  const absl::Cleanup unstage = [&] { std::remove(records.c_str()); };
  absl::Status status = WriteRecords(records, change);
  if (status.ok()) status = Explain(db_->IngestExternalFiles(families));
  if (!status.ok()) return status;
  for (const StagedTable* table : change.tables) Adopt(table->key());
  for (uint64_t number : change.deleted_jobs) DiscardFilesOf(number);
  return absl::OkStatus();
}

absl::Status Database::WriteRecords(const std::string& path, const Change& change) const {
  std::map<std::string, std::optional<std::string>> values = {
      {kLastJobKey, absl::StrCat(last_job_)}};
  for (const JobRecord* record : change.records) {
    values[JobKey(record->number())] = record->SerializeAsString();
  }
  for (uint64_t number : change.deleted_jobs) values[JobKey(number)] = std::nullopt;
  const rocksdb::Options options = db_->GetOptions(families_[kRecords]);
  rocksdb::SstFileWriter writer(rocksdb::EnvOptions(options), options, families_[kRecords]);
  rocksdb::Status status = writer.Open(path);
  for (const auto& [key, value] : values) {
    if (status.ok()) status = value.has_value() ? writer.Put(key, *value) : writer.Delete(key);
  }
  return Explain(status.ok() ? writer.Finish() : status);
}

Database::View Database::ViewOf(uint64_t job) const {
  const std::lock_guard lock(mutex_);
  View view{.files = {files_.lower_bound({job, CheckpointPart::kState}),
                      files_.upper_bound({job, CheckpointPart::kTallies})}};
  view.chunks.reset(db_->NewIterator({}, families_[kCheckpoints]));
  return view;
}

absl::StatusOr<Database::View> Database::ViewOfAll() const {
  const std::lock_guard lock(mutex_);
  absl::StatusOr<std::vector<JobRecord>> jobs = ReadJobs();
  if (!jobs.ok()) return jobs.status();
  View view{.jobs = *std::move(jobs), .files = files_};
  view.chunks.reset(db_->NewIterator({}, families_[kCheckpoints]));
  return view;
}

absl::StatusOr<std::string> Database::ReadState(const View& view, uint64_t job) const {
  const auto found = view.files.find({job, CheckpointPart::kState});
  if (found == view.files.end()) return std::string();
  return DecodeState(found->second, ChunksIn(view, job));
}

absl::StatusOr<Tally> Database::ReadTally(const View& view, uint64_t job, int length) const {
  const auto found = view.files.find({job, CheckpointPart::kTallies});
  if (found == view.files.end()) {
    return absl::NotFoundError(absl::StrCat("job ", job, " has no stored samples"));
  }
  return DecodeTally(found->second, length, kLargestTallyBytes, ChunksIn(view, job));
}

// Decoders ask for consecutive keys, so only the first needs a search.
ChunkSource Database::ChunksIn(const View& view, uint64_t job) const {
  return [this, job, at = view.chunks.get(),
          first = true](const std::string& key) mutable -> absl::StatusOr<absl::string_view> {
    std::exchange(first, false) ? at->Seek(key) : at->Next();
    if (!at->status().ok()) return Explain(at->status());
    if (!at->Valid() || at->key() != key) {
      return Damaged(absl::StrCat("part of the checkpoint of job ", job, " is missing"));
    }
    return absl::string_view(at->value().data(), at->value().size());
  };
}

absl::Status Database::Damaged(absl::string_view cause) const {
  return absl::DataLossError(absl::StrCat("the store in ", directory_->path(), " is damaged (",
                                          cause, "); restore it from a copy"));
}

absl::Status Database::Explain(const rocksdb::Status& status) const {
  if (status.ok()) return absl::OkStatus();
  if (status.IsNoSpace()) {
    return absl::ResourceExhaustedError(
        absl::StrCat("the disk of ", directory_->path(), " is full; make room and try again"));
  }
  if (!status.IsIOError()) return Damaged(status.ToString());
  return absl::InternalError(absl::StrCat("the store in ", directory_->path(), " failed (",
                                          status.ToString(), "); check its disk and permissions"));
}

// Also finishes any deletion that a crash cut short.
absl::Status Database::IndexFiles() {
  std::vector<rocksdb::LiveFileMetaData> tables;
  db_->GetLiveFilesMetaData(&tables);
  for (const rocksdb::LiveFileMetaData& table : tables) {
    if (table.column_family_name != families_[kCheckpoints]->GetName()) continue;
    const std::optional<FileKey> file = FileKey::Parse(table.smallestkey);
    if (!file.has_value()) return Damaged(absl::StrCat(table.name, " holds no checkpoint"));
    std::string record;
    if (db_->Get({}, JobKey(file->job), &record).IsNotFound()) {
      Discard(*file);
    } else {
      Adopt(*file);
    }
  }
  return absl::OkStatus();
}

// Keeps the later of this file and the one that the job had.
void Database::Adopt(FileKey file) {
  const auto [kept, first] = files_.try_emplace({file.job, file.part}, file);
  if (first) return;
  if (file.generation > kept->second.generation) std::swap(file, kept->second);
  Discard(file);
}

// A failure only wastes space until the store is next opened.
void Database::Discard(FileKey file) {
  const std::string first = file.Prefix();
  ++file.generation;
  const std::string beyond = file.Prefix();
  const rocksdb::Slice begin(first), end(beyond);
  rocksdb::DeleteFilesInRange(db_.get(), families_[kCheckpoints], &begin, &end,
                              /*include_end=*/false);
}

void Database::DiscardFilesOf(uint64_t job) {
  for (CheckpointPart part : {CheckpointPart::kState, CheckpointPart::kTallies}) {
    if (auto file = files_.extract({job, part})) Discard(file.mapped());
  }
}

}  // namespace permea::server
