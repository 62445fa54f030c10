#include "client/cli/connection/shard_directory.h"

#include <array>
#include <filesystem>
#include <vector>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "client/cli/connection/service.h"
#include "core/base/status_macros.h"
#include "openssl/sha.h"
#include "server/server.h"

namespace permea::cli {
namespace {

constexpr size_t kDigestBytes = 6;

std::string Digest(const std::string& text) {
  std::array<unsigned char, SHA256_DIGEST_LENGTH> digest{};
  SHA256(reinterpret_cast<const unsigned char*>(text.data()), text.size(), digest.data());
  return absl::BytesToHexString({reinterpret_cast<const char*>(digest.data()), kDigestBytes});
}

absl::StatusOr<bool> HoldsWork(const std::string& directory, const std::string& work) {
  Service service({.data_directory = std::filesystem::absolute(directory)});
  const absl::StatusOr<std::vector<v1::Job>> jobs =
      service.Call([](const Client& client) { return client.ListJobs(); });
  PERMEA_RETURN_IF_ERROR(service.Close());
  if (!jobs.ok()) {
    return absl::Status(jobs.status().code(),
                        absl::StrCat(directory, " may hold this shard's work, but ",
                                     jobs.status().message(), "\nTo start anew, move it away."));
  }
  return std::ranges::any_of(*jobs, [&](const v1::Job& job) {
    const absl::StatusOr<std::string> name = WorkName(job);
    return name.ok() && *name == work;
  });
}

}  // namespace

absl::StatusOr<std::string> UsualShardDirectory(const v1::CreateJobRequest& request) {
  PERMEA_ASSIGN_OR_RETURN(const v1::Job job, PlanJob(request));
  PERMEA_ASSIGN_OR_RETURN(const std::string work, WorkName(job));
  const std::string released = absl::StrCat("permea-shard-", job.spec().stream());
  const std::string own = absl::StrCat(released, "-", Digest(work));
  std::error_code unknown;
  if (std::filesystem::exists(own, unknown) ||
      !std::filesystem::exists(released + "/permea-store", unknown)) {
    return own;
  }
  PERMEA_ASSIGN_OR_RETURN(const bool continues, HoldsWork(released, work));
  return continues ? released : own;
}

}  // namespace permea::cli
