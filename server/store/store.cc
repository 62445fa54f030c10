#include "server/store/store.h"

#include <cstdio>
#include <map>
#include <mutex>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "rocksdb/convenience.h"
#include "rocksdb/db.h"
#include "rocksdb/sst_file_writer.h"
#include "rocksdb/table.h"
#include "server/store/arrays.h"
#include "server/store/data_directory.h"
#include "server/store/keys.h"

namespace permea::server {
namespace {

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

class Store::Database {
 public:
  using Encoder = std::function<absl::Status(const ChunkSink&)>;

  explicit Database(std::unique_ptr<DataDirectory> directory) : directory_(std::move(directory)) {}

  ~Database() {
    for (rocksdb::ColumnFamilyHandle* family : families_) db_->DestroyColumnFamilyHandle(family);
  }

  absl::Status Open() {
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

  absl::StatusOr<std::vector<JobRecord>> ReadJobs() const {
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

  absl::Status AddJob(JobRecord& record) {
    const std::lock_guard lock(mutex_);
    record.set_number(++last_job_);
    record.mutable_job()->set_id(absl::StrCat(last_job_));
    rocksdb::WriteBatch batch;
    batch.Put(JobKey(last_job_), record.SerializeAsString());
    batch.Put(kLastJobKey, record.job().id());
    return Explain(db_->Write(Synced(), &batch));
  }

  absl::Status SaveRecord(const JobRecord& record) {
    return Explain(db_->Put(Synced(), JobKey(record.number()), record.SerializeAsString()));
  }

  absl::Status SaveCheckpoint(const JobRecord& record, const Checkpoint& checkpoint) {
    const std::string staged = absl::StrCat(directory_->staging_folder(), "/", record.number());
    std::vector<rocksdb::IngestExternalFileArg> tables(2);
    const absl::Cleanup unstage = [&] {
      for (const auto& family : tables) {
        for (const std::string& path : family.external_files) std::remove(path.c_str());
      }
    };
    absl::Status status;
    const auto stage = [&](int family, const char* suffix, const Encoder& encode) {
      tables[family].column_family = families_[family];
      tables[family].options.move_files = true;
      tables[family].options.write_global_seqno = false;
      const std::string& path = tables[family].external_files.emplace_back(staged + suffix);
      if (status.ok()) status = WriteTable(path, family, encode);
    };

    std::vector<FileKey> files;
    if (checkpoint.state != nullptr) {
      files.push_back(NextFile(record, CheckpointPart::kState));
      stage(kCheckpoints, "-state.sst", [&](const ChunkSink& sink) {
        return EncodeState(files.back(), *checkpoint.state, sink);
      });
    }
    if (checkpoint.tallies != nullptr) {
      files.push_back(NextFile(record, CheckpointPart::kTallies));
      stage(kCheckpoints, "-tallies.sst", [&](const ChunkSink& sink) {
        return EncodeTallies(files.back(), *checkpoint.tallies, sink);
      });
    }
    stage(kRecords, "-record.sst", [&](const ChunkSink& sink) {
      return sink(JobKey(record.number()), record.SerializeAsString());
    });
    if (!status.ok()) return status;

    const std::lock_guard lock(mutex_);
    if (status = Explain(db_->IngestExternalFiles(tables)); !status.ok()) return status;
    for (const FileKey& file : files) Adopt(file);
    return absl::OkStatus();
  }

  absl::Status DeleteJobs(const std::vector<uint64_t>& numbers) {
    rocksdb::WriteBatch batch;
    for (uint64_t number : numbers) batch.Delete(JobKey(number));
    const std::lock_guard lock(mutex_);
    if (absl::Status status = Explain(db_->Write(Synced(), &batch)); !status.ok()) return status;
    for (uint64_t number : numbers) {
      for (CheckpointPart part : {CheckpointPart::kState, CheckpointPart::kTallies}) {
        if (auto file = files_.extract({number, part})) Discard(file.mapped());
      }
    }
    return absl::OkStatus();
  }

  // Decodes from the job's present file, which stays readable even if a checkpoint supersedes it.
  template <typename Decode>
  auto Read(uint64_t job, CheckpointPart part, Decode decode) const
      -> decltype(decode(FileKey(), ChunkSource())) {
    std::unique_lock lock(mutex_);
    const auto found = files_.find({job, part});
    if (found == files_.end()) {
      return absl::NotFoundError(absl::StrCat("job ", job, " has no stored samples"));
    }
    const FileKey file = found->second;
    const std::unique_ptr<rocksdb::Iterator> at(db_->NewIterator({}, families_[kCheckpoints]));
    lock.unlock();
    return decode(file, [&](const std::string& key) -> absl::StatusOr<absl::string_view> {
      at->Valid() ? at->Next() : at->Seek(key);
      if (!at->status().ok()) return Explain(at->status());
      if (!at->Valid() || at->key() != key) {
        return Damaged(absl::StrCat("part of the checkpoint of job ", job, " is missing"));
      }
      return absl::string_view(at->value().data(), at->value().size());
    });
  }

 private:
  static constexpr int kRecords = 0;
  static constexpr int kCheckpoints = 1;

  absl::Status Damaged(absl::string_view cause) const {
    return absl::DataLossError(absl::StrCat("the store in ", directory_->path(), " is damaged (",
                                            cause, "); restore it from a copy"));
  }

  absl::Status Explain(const rocksdb::Status& status) const {
    if (status.ok()) return absl::OkStatus();
    if (status.IsNoSpace()) {
      return absl::ResourceExhaustedError(
          absl::StrCat("the disk of ", directory_->path(), " is full; make room and try again"));
    }
    if (!status.IsIOError()) return Damaged(status.ToString());
    return absl::InternalError(absl::StrCat("the store in ", directory_->path(), " failed (",
                                            status.ToString(),
                                            "); check its disk and permissions"));
  }

  // Also finishes any deletion that a crash cut short.
  absl::Status IndexFiles() {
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

  FileKey NextFile(const JobRecord& record, CheckpointPart part) const {
    const std::lock_guard lock(mutex_);
    const auto found = files_.find({record.number(), part});
    return {record.model_key(), record.number(), part,
            found == files_.end() ? 1 : found->second.generation + 1};
  }

  absl::Status WriteTable(const std::string& path, int family, const Encoder& encode) const {
    const rocksdb::Options options = db_->GetOptions(families_[family]);
    rocksdb::SstFileWriter writer(rocksdb::EnvOptions(options), options, families_[family],
                                  /*invalidate_page_cache=*/false);
    absl::Status status = Explain(writer.Open(path));
    if (!status.ok()) return status;
    status = encode([&](const std::string& key, absl::string_view chunk) {
      return Explain(writer.Put(key, {chunk.data(), chunk.size()}));
    });
    return status.ok() ? Explain(writer.Finish()) : status;
  }

  // Keeps the later of this file and the one that the job had.
  void Adopt(FileKey file) {
    const auto [kept, first] = files_.try_emplace({file.job, file.part}, file);
    if (first) return;
    if (file.generation > kept->second.generation) std::swap(file, kept->second);
    Discard(file);
  }

  // A failure only wastes space until the store is next opened.
  void Discard(FileKey file) {
    const std::string first = file.Prefix();
    ++file.generation;
    const std::string beyond = file.Prefix();
    const rocksdb::Slice begin(first), end(beyond);
    rocksdb::DeleteFilesInRange(db_.get(), families_[kCheckpoints], &begin, &end,
                                /*include_end=*/false);
  }

  const std::unique_ptr<DataDirectory> directory_;
  std::unique_ptr<rocksdb::DB> db_;
  std::vector<rocksdb::ColumnFamilyHandle*> families_;

  mutable std::mutex mutex_;
  uint64_t last_job_ = 0;
  std::map<std::pair<uint64_t, CheckpointPart>, FileKey> files_;
};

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
  return database_->SaveCheckpoint(record, checkpoint);
}

absl::Status Store::DeleteJobs(const std::vector<uint64_t>& numbers) {
  return database_->DeleteJobs(numbers);
}

absl::StatusOr<std::string> Store::ReadState(uint64_t job) const {
  absl::StatusOr<std::string> state = database_->Read(job, CheckpointPart::kState, DecodeState);
  return absl::IsNotFound(state.status()) ? std::string() : state;
}

absl::StatusOr<Tally> Store::ReadTally(uint64_t job, int length) const {
  return database_->Read(job, CheckpointPart::kTallies,
                         [&](const FileKey& file, const ChunkSource& source) {
                           return DecodeTally(file, length, source);
                         });
}

}  // namespace permea::server
