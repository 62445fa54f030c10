// The box of weights in which a job should be most accurate.
#ifndef PERMEA_CORE_MODEL_FOCUS_H_
#define PERMEA_CORE_MODEL_FOCUS_H_

#include <map>
#include <string>

#include "absl/status/statusor.h"
#include "core/model/model.h"

namespace permea {

// A weight that is not binned has its one value as both ends.
using Focus = PerSlot<WeightRange>;

// Returns a weight of a contact at which long walks have clearly collapsed.
double DenseContactWeight(const Model& model);

// Returns a weight of a contact up to which chain growth finds the typical walks of a length with
// little effort. It is a rule of thumb, which falls towards the collapse point for long walks.
double ReachableContactWeight(const Model& model, int length);

// Returns the focus of a binned weight in a job that names none. It depends on the length for u,
// and with pivots.
WeightRange DefaultFocus(const Model& model, Slot q, int length = 1);

// Checks the ranges that a user gave, by weight name, and gives the other binned weights their
// default focus.
absl::StatusOr<Focus> MakeFocus(const Model& model, const std::map<std::string, WeightRange>& given,
                                int length = 1);

// Returns `count` values of the range, ascending and evenly spaced in the logarithm, both ends
// among them. A range from 0 has 0 and then values from 1/4, or from a quarter of its top if that
// is less.
std::vector<double> SpreadOver(const WeightRange& range, int count);

}  // namespace permea

#endif  // PERMEA_CORE_MODEL_FOCUS_H_
