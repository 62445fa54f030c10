// The commands that find damage in a store, and mend it.

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/types/span.h"
#include "client/cli/commands/commands.h"
#include "client/cli/connection/invocation.h"
#include "client/cli/flags/model_flags.h"
#include "client/cli/report/job_report.h"
#include "core/base/status_macros.h"
#include "server/store/repair.h"

namespace permea::cli {
namespace {

using Checks = std::vector<v1::CheckStoreResponse>;

absl::Status PrintDamageTable(const Checks& checks) {
  std::vector<Row> rows;
  for (const v1::CheckStoreResponse& check : checks) {
    if (check.damage().empty()) continue;
    const v1::Job& job = check.job();
    rows.push_back({check.has_job() ? job.id() : "all",
                    check.has_job() ? ShortTitle(job.spec().model()) : "all",
                    RunsText(check.damaged_lengths()),
                    check.has_job() && !check.resumption_damaged(), check.damage()});
  }
  if (rows.empty()) return absl::OkStatus();
  return WriteRows(Format::kTable,
                   {{"id", Field::Kind::kKey},
                    {"model"},
                    {"damaged_lengths"},
                    {"resumable"},
                    {"damage", Field::Kind::kRemark}},
                   rows, StandardOutput());
}

absl::Status PrintChecks(const Checks& checks, Format format) {
  if (format == Format::kTable) return PrintDamageTable(checks);
  std::vector<Row> rows;
  for (const v1::CheckStoreResponse& check : checks) {
    const v1::ModelSpec& model = check.job().spec().model();
    Row& row = rows.emplace_back(
        Row{check.job().id(), model.name(), FixedWeightsText(model), int64_t{model.dimension()},
            int64_t{model.interface_dimension()}, absl::StrJoin(check.damaged_lengths(), ","),
            !check.resumption_damaged()});
    if (!check.has_job()) row.assign(row.size(), Cell());
    row.insert(row.end(), {check.damage().empty(), check.damage()});
  }
  return WriteRows(format,
                   {{"id"},
                    {"model"},
                    {"fixed"},
                    {"dimension"},
                    {"interface_dimension"},
                    {"damaged_lengths"},
                    {"resumable"},
                    {"sound"},
                    {"damage"}},
                   rows, StandardOutput());
}

absl::StatusOr<Checks> ReadEverything(Service& service) {
  Checks checks;
  PERMEA_RETURN_IF_ERROR(service.Call([&](const Client& client) {
    checks.clear();
    return client.CheckStore([&](const v1::CheckStoreResponse& check) {
      checks.push_back(check);
      return absl::OkStatus();
    });
  }));
  if (service.standing_in()) return absl::NotFoundError("there is no store to check");
  return checks;
}

absl::Status Verdict(const Checks& checks) {
  const auto jobs = std::ranges::count_if(checks, &v1::CheckStoreResponse::has_job);
  const auto damaged =
      std::ranges::count_if(checks, [](const auto& check) { return !check.damage().empty(); });
  if (damaged == 0) return absl::OkStatus();
  if (jobs < std::ssize(checks)) {
    return absl::DataLossError(
        "the store would not open again; make a backup while it is still served, then stop the "
        "service and repair it");
  }
  return absl::DataLossError(absl::StrCat(
      "the store is damaged (jobs: ", damaged, " of ", jobs,
      "); a query that needs a damaged length is refused, and all others are answered"));
}

void TellSound(const Checks& checks) {
  Tell(absl::StrCat("The store is sound (jobs: ", checks.size(), ")."));
}

absl::Status CheckForDamage(Invocation& invocation) {
  PERMEA_ASSIGN_OR_RETURN(const Checks checks, ReadEverything(invocation.service));
  PERMEA_RETURN_IF_ERROR(PrintChecks(checks, invocation.format));
  PERMEA_RETURN_IF_ERROR(Verdict(checks));
  TellSound(checks);
  return absl::OkStatus();
}

void TellOfRepair(const server::Repair& repair) {
  constexpr size_t kMostNamedTables = 8;
  if (repair.set_aside.empty()) return Tell("The store opens, so it was left as it is.");
  Tell(absl::StrCat("Rebuilt the store (jobs: ", repair.recovered_jobs,
                    "). The damaged database is in ", repair.set_aside, "."));
  if (!repair.absent_jobs.empty()) {
    Tell(absl::StrCat("These jobs were not found, and are lost unless they had been deleted: ",
                      RunsText(repair.absent_jobs)));
  }
  const std::vector<std::string>& unread = repair.unread_tables;
  if (unread.empty()) return;
  Tell(absl::StrCat("Keep that folder. These of its tables could not be read (", unread.size(),
                    " in all), and may hold work that is nowhere else: ",
                    absl::StrJoin(absl::MakeSpan(unread).subspan(0, kMostNamedTables), ", ")));
}

absl::Status RepairAndCheck(Invocation& invocation) {
  const Service::Options& place = invocation.service.options();
  if (place.server) {
    return absl::InvalidArgumentError(
        "a store is repaired on its own machine, while no server holds it; name it with --data");
  }
  PERMEA_ASSIGN_OR_RETURN(const server::Repair repair, server::RepairStore(place.data_directory));
  TellOfRepair(repair);
  PERMEA_ASSIGN_OR_RETURN(Checks checks, ReadEverything(invocation.service));
  // The remedy for a damaged job is to remove it, which is no advice for the middle of a rescue.
  for (v1::CheckStoreResponse& check : checks) {
    check.set_damage(check.damage().substr(0, check.damage().find("; `permea check`")));
  }
  PERMEA_RETURN_IF_ERROR(PrintChecks(checks, invocation.format));
  PERMEA_RETURN_IF_ERROR(Verdict(checks));
  if (repair.unread_tables.empty()) {
    TellSound(checks);
    if (!repair.set_aside.empty()) Tell("Remove " + repair.set_aside + " when you are content.");
    return absl::OkStatus();
  }
  if (!repair.absent_jobs.empty()) {
    return absl::DataLossError("jobs are missing, and may be in the tables that could not be read");
  }
  Tell("Every job was found, and all that it now has can be read.");
  return absl::OkStatus();
}

}  // namespace

Command CheckCommand() {
  return {.name = "check",
          .summary = "Read the whole store and report any damage",
          .details = R"(The exit status is 1 if there is damage. Running jobs go on meanwhile.
A table lists the damaged jobs, and CSV and JSON list all.

Examples:
  permea check
  permea check --server node7:50051 --format json)",
          .run = CheckForDamage};
}

Command RepairCommand() {
  return {.name = "repair",
          .summary = "Rebuild a store that will not open, and check it",
          .details = R"(Each job comes back as it was at its last checkpoint. Stop the server first.
The damaged database is set aside in the data directory, and nothing is removed.

Examples:
  permea repair --data ~/runs)",
          .run = RepairAndCheck};
}

}  // namespace permea::cli
