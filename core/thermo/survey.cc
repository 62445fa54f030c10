#include "core/thermo/survey.h"

#include <algorithm>
#include <array>
#include <vector>

namespace permea {

Survey SurveyFocus(const Reweighter& reweighter, const Focus& focus) {
  // How many values each weight takes, indexed by the number of weights that vary.
  constexpr std::array kValuesPerWeight = {1, 32, 16, 9};
  int axes = 0;
  for (Slot q : kSlots) axes += focus[q].low < focus[q].high;
  WeightGrid grid;
  for (Slot q : kSlots) grid[q] = SpreadOver(focus[q], kValuesPerWeight[axes]);

  std::vector<double> errors;
  bool reliable = true;
  for (GridScan scan(reweighter, grid); !scan.done();) {
    const Answer answer = scan.NextWithReplicates().answer;
    errors.push_back(answer.error[LogZField(reweighter.model())]);
    reliable &= answer.reliable();
  }
  std::sort(errors.begin(), errors.end());
  return {.worst_error = errors.back(),
          .median_error = errors[errors.size() / 2],
          .reliable = reliable};
}

}  // namespace permea
