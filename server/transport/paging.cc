#include "server/transport/paging.h"

#include <algorithm>

#include "absl/strings/escaping.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"

namespace permea::server {

absl::StatusOr<PageRequest> ParsePageRequest(absl::string_view list, int size,
                                             const std::string& token) {
  if (size < 0) {
    return absl::InvalidArgumentError(
        absl::StrCat("a page cannot have ", size, " items; ask for 1 to 1000, or leave it out"));
  }
  PageRequest page{.size = size == 0 ? 100 : std::min(size, 1000)};
  if (token.empty()) return page;
  if (!absl::WebSafeBase64Unescape(token, &page.after) || !absl::StartsWith(page.after, list)) {
    return BadPageToken();
  }
  page.after.erase(0, list.size());
  return page;
}

std::string PageToken(absl::string_view list, absl::string_view last_item) {
  return absl::WebSafeBase64Escape(absl::StrCat(list, last_item));
}

absl::Status BadPageToken() {
  return absl::InvalidArgumentError(
      "the page token is not from this list; pass on next_page_token as it came, or leave it out");
}

}  // namespace permea::server
