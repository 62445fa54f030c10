// Lists in pages. A token names the last item sent, so items may come and go between pages.
#ifndef PERMEA_SERVER_TRANSPORT_PAGING_H_
#define PERMEA_SERVER_TRANSPORT_PAGING_H_

#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace permea::server {

struct PageRequest {
  int size = 0;
  std::string after;  // empty for the first page
};

// `list` names the kind of item, so that one list refuses the tokens of another.
absl::StatusOr<PageRequest> ParsePageRequest(absl::string_view list, int size,
                                             const std::string& token);
std::string PageToken(absl::string_view list, absl::string_view last_item);
absl::Status BadPageToken();

// A page ends early once it has this many bytes, since clients refuse a message over 4 MiB.
inline constexpr size_t kFullPageBytes = 1 << 20;

}  // namespace permea::server

#endif  // PERMEA_SERVER_TRANSPORT_PAGING_H_
