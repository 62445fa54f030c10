#include "client/cli/commands/commands.h"
#include "client/cli/connection/invocation.h"
#include "core/base/status_macros.h"

namespace permea::cli {
namespace {

// Connects directly, since Service would start a server and then find it healthy.
absl::Status CheckDirectoryHealth(const std::string& directory) {
  PERMEA_ASSIGN_OR_RETURN(const LocalAddress address, FindLocalAddress(directory));
  const absl::StatusOr<Client> client = Client::Connect(address.target);
  if (client.ok() && client->CheckHealth().ok()) return absl::OkStatus();
  return absl::UnavailableError("no server is taking calls on " + OnOneLine(directory));
}

absl::Status ReportHealth(Invocation& invocation) {
  Service& service = invocation.service;
  PERMEA_RETURN_IF_ERROR(
      service.options().server
          ? service.Call([](const Client& client) { return client.CheckHealth(); })
          : CheckDirectoryHealth(service.options().data_directory));
  return WriteRecord(invocation.format, {{"status"}}, {std::string("serving")}, StandardOutput());
}

}  // namespace

Command HealthCommand() {
  return {.name = "health",
          .summary = "Check that a server is taking calls",
          .details = R"(The exit status is 0 if it is. It needs no token, and starts no service.
With --data it asks whichever process serves that directory, and needs no TLS either.

Examples:
  permea health --data /var/lib/permea
  permea health --server node7:50051 --ca-cert ca.crt)",
          .run = ReportHealth};
}

}  // namespace permea::cli
