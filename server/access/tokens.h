// The bearer tokens that a server accepts. Only their digests are kept, and no error quotes one.
#ifndef PERMEA_SERVER_ACCESS_TOKENS_H_
#define PERMEA_SERVER_ACCESS_TOKENS_H_

#include <array>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace permea::server {

// Each right includes those before it.
enum class Right { kNone, kRead, kWrite };

class Tokens {
 public:
  // Parses lines of "TOKEN [read-only|read-write] [# comment]". There must be at least one token.
  static absl::StatusOr<Tokens> Parse(absl::string_view text);

  // The time that this takes does not depend on how nearly the token matches, or which.
  Right RightOf(absl::string_view token) const;

  // Returns the length of the shortest token, in characters.
  size_t shortest() const { return shortest_; }

 private:
  using Digest = std::array<unsigned char, 32>;
  struct Entry {
    Digest digest;
    Right right;
  };

  static Digest DigestOf(absl::string_view token);
  absl::Status AddLine(absl::string_view line);

  std::vector<Entry> entries_;
  size_t shortest_ = absl::string_view::npos;
};

}  // namespace permea::server

#endif  // PERMEA_SERVER_ACCESS_TOKENS_H_
