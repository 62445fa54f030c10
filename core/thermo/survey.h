// How good a histogram is over a job's focus: the measure behind a precision budget.
#ifndef PERMEA_CORE_THERMO_SURVEY_H_
#define PERMEA_CORE_THERMO_SURVEY_H_

#include "core/model/focus.h"
#include "core/thermo/reweighter.h"

namespace permea {

// The errors of LogZField(), over a grid that includes the corners of the focus. The errors mean
// little unless `reliable`, which says that every point is.
struct Survey {
  double worst_error = 0;
  double median_error = 0;
  bool reliable = false;
};

// Takes about as long as unfolding the histogram did.
Survey SurveyFocus(const Reweighter& reweighter, const Focus& focus);

}  // namespace permea

#endif  // PERMEA_CORE_THERMO_SURVEY_H_
