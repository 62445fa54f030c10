#include "tests/benchmarks/sampler/table.h"

#include <algorithm>

#include "absl/strings/match.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"

namespace permea {

bool BenchmarkOptions::Wants(const std::string& row_name) const {
  return only.empty() || std::ranges::any_of(only, [&](const std::string& part) {
           return absl::StrContains(row_name, part);
         });
}

void PrintHeading(const std::vector<std::string>& columns) {
  absl::PrintF("| %s |\n|%s|\n", absl::StrJoin(columns, " | "),
               absl::StrJoin(std::vector<std::string>(columns.size(), "---"), "|"));
}

}  // namespace permea
