#include "server/access/policy.h"

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <system_error>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "core/base/status_macros.h"
#include "server/access/certificates.h"

namespace permea::server {
namespace {

// A call that is not listed needs a read-write token, so one that is forgotten here is safe.
constexpr auto kReadingCalls = std::to_array<absl::string_view>(
    {"Describe", "Query", "GetJob", "ListJobs", "WatchJob", "GetModel", "ListModels",
     "ReadHistogram", "FindCriticalPoints", "TraceDirectedBoundaries", "ExportJobs", "CheckStore",
     "DrawWalks", "FindModels"});

constexpr size_t kLargestFileBytes = 4 << 20;
constexpr size_t kShortestSoundToken = 16;

absl::StatusOr<std::string> ReadSmallFile(const std::string& path) {
  const auto failure = [] {
    return absl::InvalidArgumentError(
        absl::StrCat("it cannot be read (", std::generic_category().message(errno), ")"));
  };
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rbe"),
                                                             std::fclose);
  if (file == nullptr) return failure();
  std::string text;
  for (std::array<char, 4096> block; std::feof(file.get()) == 0;) {
    text.append(block.data(), std::fread(block.data(), 1, block.size(), file.get()));
    if (std::ferror(file.get()) != 0) return failure();
    if (text.size() > kLargestFileBytes) return absl::InvalidArgumentError("it is over 4 MiB");
  }
  return text;
}

absl::Status AboutFile(absl::string_view flag, const std::string& path, const absl::Status& fault) {
  return absl::InvalidArgumentError(
      absl::StrCat(flag, " ", JsonString(path), ": ", fault.message()));
}

// Reads the file into `text` if it passes the check.
template <typename Check>
absl::Status ReadPemFile(absl::string_view flag, const std::string& path, const Check& check,
                         std::string& text) {
  absl::StatusOr<std::string> read = ReadSmallFile(path);
  const absl::Status status = read.ok() ? check(*read) : read.status();
  if (!status.ok()) return AboutFile(flag, path, status);
  text = *std::move(read);
  return absl::OkStatus();
}

absl::StatusOr<TlsIdentity> LoadTls(const AccessOptions& options) {
  if (!options.tls_cert_file || !options.tls_key_file) {
    return absl::InvalidArgumentError("TLS needs both --tls-cert and --tls-key");
  }
  TlsIdentity tls;
  absl::Status status =
      ReadPemFile("--tls-cert", *options.tls_cert_file, CheckCertificate, tls.certificates);
  PERMEA_RETURN_IF_ERROR(status);
  const auto check_key = [&](const std::string& key) { return CheckKey(key, tls.certificates); };
  status = ReadPemFile("--tls-key", *options.tls_key_file, check_key, tls.key);
  if (options.tls_client_ca_file) {
    status.Update(ReadPemFile("--tls-client-ca", *options.tls_client_ca_file, CheckCertificate,
                              tls.client_authorities.emplace()));
  }
  PERMEA_RETURN_IF_ERROR(status);
  return tls;
}

absl::StatusOr<Tokens> LoadTokens(const std::string& path) {
  const absl::StatusOr<std::string> text = ReadSmallFile(path);
  absl::StatusOr<Tokens> tokens = text.ok() ? Tokens::Parse(*text) : text.status();
  if (!tokens.ok()) return AboutFile("--token-file", path, tokens.status());
  return tokens;
}

bool AnyoneCanRead(const std::string& path) {
  std::error_code ignored;
  return (std::filesystem::status(path, ignored).permissions() &
          std::filesystem::perms::others_read) != std::filesystem::perms::none;
}

void WarnOfWeaknesses(const AccessPolicy& policy, const AccessOptions& options, bool exposed,
                      const Log& log) {
  const auto warn = [&](const char* event, std::string message) {
    log({LogLevel::kWarning, event, {{"message", std::move(message)}}});
  };
  if (exposed && !policy.tokens && !options.tls_client_ca_file) {
    warn("no_authentication", "anyone who can reach this server can run and delete jobs");
  }
  if (exposed && policy.tokens && !policy.tls) {
    warn("tokens_in_clear", "tokens cross the network unencrypted; give --tls-cert and --tls-key");
  }
  if (policy.tokens && policy.tokens->shortest() < kShortestSoundToken) {
    warn("short_token",
         absl::StrCat("a token of under ", kShortestSoundToken,
                      " characters can be guessed; `openssl rand -hex 32` makes a better one"));
  }
  for (const std::optional<std::string>& secret : {options.token_file, options.tls_key_file}) {
    if (secret && AnyoneCanRead(*secret)) {
      warn("readable_secret", absl::StrCat("every user can read ", *secret, "; use chmod o-r"));
    }
  }
  if (policy.tls && HasExpired(policy.tls->certificates)) {
    warn("certificate_expired", "clients will refuse the certificate in --tls-cert; renew it");
  }
}

}  // namespace

Right RightNeededFor(absl::string_view method) {
  if (absl::ConsumePrefix(&method, "/permea.v1.Permea/")) {
    const bool reads =
        std::find(kReadingCalls.begin(), kReadingCalls.end(), method) != kReadingCalls.end();
    return reads ? Right::kRead : Right::kWrite;
  }
  // Probes have no token. Health's other call is a stream, which a stranger could hold open.
  if (method == "/grpc.health.v1.Health/Check") return Right::kNone;
  const bool describes =
      absl::StartsWith(method, "/grpc.health.") || absl::StartsWith(method, "/grpc.reflection.");
  return describes ? Right::kRead : Right::kWrite;
}

absl::StatusOr<AccessPolicy> AccessPolicy::Load(const AccessOptions& options, bool exposed,
                                                const Log& log) {
  if (exposed && !options.token_file && !options.tls_client_ca_file &&
      !options.allow_unauthenticated) {
    return absl::InvalidArgumentError(
        "other machines can reach this address, and anyone there could run and delete jobs; give "
        "--token-file or --tls-client-ca, or --allow-unauthenticated if that is meant");
  }
  AccessPolicy policy;
  if (options.token_file) {
    PERMEA_ASSIGN_OR_RETURN(policy.tokens, LoadTokens(*options.token_file));
  }
  if (options.tls_cert_file || options.tls_key_file || options.tls_client_ca_file) {
    PERMEA_ASSIGN_OR_RETURN(policy.tls, LoadTls(options));
  }
  WarnOfWeaknesses(policy, options, exposed, log);
  return policy;
}

absl::Status AccessPolicy::Admit(absl::string_view method, absl::string_view authorization) const {
  const Right needed = RightNeededFor(method);
  if (!tokens || needed == Right::kNone) return absl::OkStatus();
  constexpr absl::string_view kScheme = "Bearer ";
  if (!absl::StartsWithIgnoreCase(authorization, kScheme)) {
    return absl::UnauthenticatedError(
        "this server needs a token; set PERMEA_TOKEN, or send the header \"authorization: Bearer "
        "TOKEN\"");
  }
  const Right right =
      tokens->RightOf(absl::StripAsciiWhitespace(authorization.substr(kScheme.size())));
  if (right == Right::kNone) {
    return absl::UnauthenticatedError(
        "this server does not know the token; check it against the server's token file");
  }
  if (right >= needed) return absl::OkStatus();
  return absl::PermissionDeniedError(
      "the token is read-only, and this call needs one that is read-write");
}

}  // namespace permea::server
