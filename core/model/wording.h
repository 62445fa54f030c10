// Phrases that the messages about models share.
#ifndef PERMEA_CORE_MODEL_WORDING_H_
#define PERMEA_CORE_MODEL_WORDING_H_

#include <string>
#include <vector>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"

namespace permea {

// Joins one or more names, as in "b, w or y".
inline std::string Choices(std::vector<std::string> names) {
  const std::string last = names.back();
  names.pop_back();
  return names.empty() ? last : absl::StrCat(absl::StrJoin(names, ", "), " or ", last);
}

// Returns a user's text, shortened and escaped.
inline std::string InQuotes(absl::string_view text) {
  return absl::StrCat("\"", absl::Utf8SafeCEscape(text.substr(0, 64)), "\"");
}

}  // namespace permea

#endif  // PERMEA_CORE_MODEL_WORDING_H_
