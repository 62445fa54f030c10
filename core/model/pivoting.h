// Which models and weights suit the pivot method. The limits are rules of thumb, from the cost of a
// round trip of its chains; they choose and refuse jobs, and enter no result.
#ifndef PERMEA_CORE_MODEL_PIVOTING_H_
#define PERMEA_CORE_MODEL_PIVOTING_H_

#include "core/model/model.h"

namespace permea {

// Returns whether the model is localisation, under that name or as a polymer, whatever its method.
bool CanBePivoted(const Model& model);

// The rest requires CanBePivoted(). Up to the first weight pivots are quick. Beyond the second a
// walk is so firmly localised that they are hopeless. It must never be lowered, since an import
// checks each job by it.
double EasyPivotWeight(const Model& model, int length);
double HighestPivotWeight(const Model& model, int length);

// Returns whether pivots are ten times as efficient as flatPERM, or more, up to this weight.
bool PivotsWinByFar(const Model& model, int length, double highest_weight);

}  // namespace permea

#endif  // PERMEA_CORE_MODEL_PIVOTING_H_
