// The phase that walks of a finite length look most like. It labels a figure, and is no
// measurement: docs/temperature.md has the rule.
#ifndef PERMEA_CORE_THERMO_PHASE_LABEL_H_
#define PERMEA_CORE_THERMO_PHASE_LABEL_H_

#include <string>

#include "core/model/model.h"
#include "core/thermo/answer.h"

namespace permea {

inline constexpr char kDelocalisedAboveName[] = "delocalised-above";
inline constexpr char kDelocalisedBelowName[] = "delocalised-below";
inline constexpr char kLocalisedName[] = "localised";
inline constexpr char kBallisticName[] = "ballistic";

// Returns one of those names, or "delocalised" if the model cannot tell the sides apart. With
// contacts it returns "collapsed" or "swollen", after any other name and a comma. The result is
// empty where nothing can be said. `rule` is the height rule of the answer.
std::string PhaseLabel(const Model& model, HeightRule rule, int length, const Answer& answer);

}  // namespace permea

#endif  // PERMEA_CORE_THERMO_PHASE_LABEL_H_
