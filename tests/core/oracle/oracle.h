// Exact answers for tests, by the plainest methods. Shares no code with the sampler, the layout of
// bins or the reweighter.
//
//     const WalkCounts counts = CountWalks(model, 12);
//     const Fields truth = SumDirectly(model, counts, 12, {0.5, 2, 1}, model.height_rule());
#ifndef PERMEA_TESTS_CORE_ORACLE_ORACLE_H_
#define PERMEA_TESTS_CORE_ORACLE_ORACLE_H_

#include <vector>

#include "core/exact/walk_counts.h"
#include "core/model/model.h"
#include "core/thermo/fields.h"

namespace permea {

// s_n(v, m, x) on the model's lattice for n from 1 to `longest`, one walk at a time; directed walks
// too, of which those with x < 0 are included. A tenth of a second counts a million walks. For
// more, use Enumerate(model, longest)->counts(), which is tested against this.
WalkCounts CountWalks(const Model& model, int longest);

// Every field that the model reports, and 0 for the others, summed in long double. `weights`
// includes the fixed ones, and `above` is the weight a of directed walks.
Fields SumDirectly(const Model& model, const WalkCounts& counts, int length, const Weights& weights,
                   HeightRule rule, double above = 1);

// Some walks with the same counts, and their whole weight.
struct OracleTerm {
  Counts amounts;
  long double weight;
};
// Does as SumDirectly() does, for any model, and leaves out the sizes.
Fields SumTerms(const Model& model, const std::vector<OracleTerm>& terms, int length,
                const Weights& weights);

}  // namespace permea

#endif  // PERMEA_TESTS_CORE_ORACLE_ORACLE_H_
