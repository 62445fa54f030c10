#include "server/access/tokens.h"

#include <openssl/crypto.h>
#include <openssl/sha.h>

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "core/base/status_macros.h"

namespace permea::server {
namespace {

// gRPC refuses a call whose headers pass 8 KiB.
constexpr size_t kLongestToken = 4096;

absl::StatusOr<Right> ParseRole(absl::string_view word) {
  if (word == "read-write") return Right::kWrite;
  if (word == "read-only") return Right::kRead;
  return absl::InvalidArgumentError(
      "the word after the token is neither read-only nor read-write; a token has no spaces");
}

}  // namespace

absl::StatusOr<Tokens> Tokens::Parse(absl::string_view text) {
  Tokens tokens;
  int number = 0;
  for (absl::string_view line : absl::StrSplit(absl::StripPrefix(text, "\xEF\xBB\xBF"), '\n')) {
    ++number;
    if (const absl::Status status = tokens.AddLine(line); !status.ok()) {
      return absl::InvalidArgumentError(absl::StrCat("line ", number, ": ", status.message()));
    }
  }
  if (tokens.entries_.empty()) {
    return absl::InvalidArgumentError("it holds no token; `openssl rand -hex 32` makes one");
  }
  return tokens;
}

absl::Status Tokens::AddLine(absl::string_view line) {
  std::vector<absl::string_view> words;
  for (absl::string_view word : absl::StrSplit(line, absl::ByAnyChar(" \t\r"), absl::SkipEmpty())) {
    if (absl::StartsWith(word, "#")) break;
    words.push_back(word);
  }
  if (words.empty()) return absl::OkStatus();
  const absl::string_view token = words[0];
  // Otherwise a script whose token came out empty would make the role's name a valid token.
  if (ParseRole(token).ok() || words.size() > 2) {
    return absl::InvalidArgumentError("write the token, then read-only or read-write, and no more");
  }
  if (token.size() > kLongestToken ||
      !std::all_of(token.begin(), token.end(), absl::ascii_isgraph)) {
    return absl::InvalidArgumentError(
        absl::StrCat("a token is at most ", kLongestToken, " characters of printable ASCII"));
  }
  PERMEA_ASSIGN_OR_RETURN(const Right right,
                          words.size() == 1 ? Right::kWrite : ParseRole(words[1]));
  if (RightOf(token) != Right::kNone) {
    return absl::InvalidArgumentError("an earlier line has the same token; keep one of them");
  }
  entries_.push_back({DigestOf(token), right});
  shortest_ = std::min(shortest_, token.size());
  return absl::OkStatus();
}

Right Tokens::RightOf(absl::string_view token) const {
  const Digest digest = DigestOf(token);
  int right = 0;
  for (const Entry& entry : entries_) {
    const int same = CRYPTO_memcmp(digest.data(), entry.digest.data(), digest.size()) == 0;
    right |= same * static_cast<int>(entry.right);
  }
  return static_cast<Right>(right);
}

Tokens::Digest Tokens::DigestOf(absl::string_view token) {
  Digest digest;
  SHA256(reinterpret_cast<const unsigned char*>(token.data()), token.size(), digest.data());
  return digest;
}

}  // namespace permea::server
