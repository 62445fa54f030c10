// Decides whether drawn walks can be trusted to be typical.
#ifndef PERMEA_CORE_WALKS_WALK_DOUBTS_H_
#define PERMEA_CORE_WALKS_WALK_DOUBTS_H_

#include <optional>

#include "absl/strings/string_view.h"
#include "core/thermo/answer.h"
#include "core/walks/walk_source.h"

namespace permea {

// Returns the cause and the remedy, or an empty text. `of_jobs` is a query's answer for the same
// ensemble, if there are samples of its length.
absl::string_view DoubtOfWalks(const WalkEnsemble& ensemble, const WalkSource::Trial& trial,
                               const std::optional<Answer>& of_jobs);

}  // namespace permea

#endif  // PERMEA_CORE_WALKS_WALK_DOUBTS_H_
