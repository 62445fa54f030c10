#include "server/store/repair.h"

#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <map>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/store/failures.h"
#include "server/store/table_index.h"

namespace permea::server {
namespace {

constexpr size_t kMostAbsentJobs = 100'000;

struct Salvaged {
  Records records;
  std::map<std::pair<uint64_t, CheckpointPart>, CheckpointTable> tables;
  uint64_t last_job = 0;
  std::vector<std::string> unread_tables;
};

void SalvageIndex(const std::string& folder, Salvaged& salvaged) {
  const auto connection = Connection::Open(folder, Connection::Mode::kReading);
  if (!connection.ok()) return;
  // The records before the damage are kept, and the tables have copies of the others.
  (*connection)->ReadRecords(salvaged.records).IgnoreError();
  salvaged.last_job = (*connection)->ReadCount(kLastJobKey).value_or(0);
}

absl::Status SalvageTable(const std::string& path, Salvaged& salvaged) {
  const absl::StatusOr<std::string> first_key = FirstKeyOfTable(path);
  if (!first_key.ok()) return IndexFailure(path, first_key.status());
  const std::optional<FileKey> key = FileKey::Parse(*first_key);
  if (!key.has_value()) return VerifyTable(path);  // a table of records
  const CheckpointTable table = {*key, path};
  PERMEA_RETURN_IF_ERROR(ReadRecordFrom(table).status());
  CheckpointTable& kept = salvaged.tables[{key->job, key->part}];
  if (kept.key.generation < key->generation) kept = table;
  return absl::OkStatus();
}

// Fails if the fault is not in a table, but in this build or in its limits.
absl::Status SalvageTables(const std::string& folder, Salvaged& salvaged) {
  std::error_code error;
  for (std::filesystem::directory_iterator at(folder, error), end; !error && at != end;
       at.increment(error)) {
    if (at->path().extension() != ".sst") continue;
    absl::Status status = SalvageTable(at->path(), salvaged);
    if (absl::IsFailedPrecondition(status) || absl::IsResourceExhausted(status)) return status;
    if (!status.ok()) salvaged.unread_tables.push_back(at->path().filename());
  }
  std::ranges::sort(salvaged.unread_tables);
  if (!error || error == std::errc::no_such_file_or_directory) return absl::OkStatus();
  return WriteOutcome(folder, folder, error.value());
}

// The index knows more than a copy does, but only if it speaks of the same tallies.
absl::Status MatchRecordsToTables(Salvaged& salvaged) {
  for (const auto& [place, table] : salvaged.tables) {
    const bool tallies = place.second == CheckpointPart::kTallies;
    if (!tallies && salvaged.tables.contains({place.first, CheckpointPart::kTallies})) continue;
    PERMEA_ASSIGN_OR_RETURN(store::JobRecord copy, ReadRecordFrom(table));
    const auto [record, unknown] = salvaged.records.try_emplace(place.first, copy);
    if (!unknown && record->second.units() != copy.units()) record->second = std::move(copy);
  }
  return absl::OkStatus();
}

// The tables of a job that an import has replaced may still be there, and must not count as well.
void DropRepeatedStreams(Salvaged& salvaged) {
  std::map<std::string, uint64_t> latest;
  for (const auto& [number, record] : salvaged.records) latest[record.random_stream()] = number;
  std::erase_if(salvaged.records,
                [&](const auto& job) { return latest[job.second.random_stream()] != job.first; });
}

absl::StatusOr<Salvaged> Salvage(const DataDirectory& directory) {
  Salvaged salvaged;
  SalvageIndex(directory.salvage_folder(), salvaged);
  PERMEA_RETURN_IF_ERROR(SalvageTables(directory.salvage_folder(), salvaged));
  PERMEA_RETURN_IF_ERROR(MatchRecordsToTables(salvaged));
  DropRepeatedStreams(salvaged);
  salvaged.last_job =
      std::max(salvaged.last_job, ReadReceipt(directory).value_or(Receipt()).last_job);
  return salvaged;
}

absl::Status Rebuild(DataDirectory& directory, const Salvaged& salvaged) {
  Database::Change change;
  for (const auto& [number, record] : salvaged.records) change.records.push_back(&record);
  for (const auto& [place, table] : salvaged.tables) {
    if (!salvaged.records.contains(place.first)) continue;
    PERMEA_ASSIGN_OR_RETURN(StagedTable staged, StagedTable::Link(directory, table.path));
    change.checkpoints.push_back(std::move(staged));
  }
  PERMEA_RETURN_IF_ERROR(WriteReceipt(directory, {.last_job = salvaged.last_job}, /*sync=*/true));
  PERMEA_RETURN_IF_ERROR(Database::Create(directory));
  PERMEA_ASSIGN_OR_RETURN(const std::unique_ptr<Database> database, Database::Open(directory));
  PERMEA_RETURN_IF_ERROR(database->Commit(change));
  int format = kFirstFormat;
  for (const store::JobRecord* record : change.records)
    format = std::max(format, FormatFor(*record));
  return directory.MarkFormatted(format);
}

absl::Status MoveFolder(const DataDirectory& directory, const std::string& from,
                        const std::string& to) {
  const bool moved = std::rename(from.c_str(), to.c_str()) == 0 && SyncFolder(directory.path());
  return WriteOutcome(directory.path(), from, moved ? 0 : errno);
}

// If there is a salvage folder, it holds the damaged database, and the database folder holds only
// what an earlier repair began.
absl::Status BeginRepair(const DataDirectory& directory) {
  std::error_code error;
  std::filesystem::remove_all(directory.pool_folder(), error);
  if (!std::filesystem::exists(directory.salvage_folder(), error)) {
    std::filesystem::create_directory(directory.database_folder(), error);
    return MoveFolder(directory, directory.database_folder(), directory.salvage_folder());
  }
  std::filesystem::remove_all(directory.database_folder(), error);
  return WriteOutcome(directory.path(), directory.database_folder(), error.value());
}

std::string UnusedFolder(const DataDirectory& directory) {
  for (int number = 1;; ++number) {
    std::string folder = absl::StrCat(directory.path(), "/damaged-", number);
    if (std::error_code ignored; !std::filesystem::exists(folder, ignored)) return folder;
  }
}

}  // namespace

absl::StatusOr<Repair> RepairStore(const std::string& path) {
  if (std::error_code error; !std::filesystem::exists(path + "/staging", error) &&
                             !std::filesystem::exists(path + "/rocksdb", error)) {
    return absl::NotFoundError(
        absl::StrCat("there is no store in ", path, "; name another directory"));
  }
  if (const absl::Status opened = TableIndex::Open(path).status(); !absl::IsDataLoss(opened)) {
    PERMEA_RETURN_IF_ERROR(opened);
    return Repair();
  }
  PERMEA_ASSIGN_OR_RETURN(const std::unique_ptr<DataDirectory> claimed,
                          DataDirectory::Claim(path, DataDirectory::Purpose::kRepair));
  DataDirectory& directory = *claimed;
  // A trial comes first, so that a store which is beyond this build is not even moved.
  Salvaged trial;
  PERMEA_RETURN_IF_ERROR(SalvageTables(directory.database_folder(), trial));
  PERMEA_RETURN_IF_ERROR(BeginRepair(directory));
  PERMEA_ASSIGN_OR_RETURN(const Salvaged salvaged, Salvage(directory));

  Repair repair{.set_aside = UnusedFolder(directory),
                .recovered_jobs = static_cast<int>(salvaged.records.size()),
                .unread_tables = salvaged.unread_tables};
  PERMEA_RETURN_IF_ERROR(Rebuild(directory, salvaged));
  PERMEA_RETURN_IF_ERROR(MoveFolder(directory, directory.salvage_folder(), repair.set_aside));
  for (uint64_t number = 1; number <= std::min<uint64_t>(salvaged.last_job, kMostAbsentJobs);
       ++number) {
    if (!salvaged.records.contains(number)) repair.absent_jobs.push_back(static_cast<int>(number));
  }
  return repair;
}

}  // namespace permea::server
