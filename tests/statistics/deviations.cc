#include "tests/statistics/deviations.h"

#include <cmath>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"

namespace permea {

void Deviations::Add(const std::vector<Answer>& answers, const std::vector<Answer>& truths) {
  for (size_t i = 0; i < answers.size(); ++i) {
    ++answers_;
    if (!answers[i].reliable() || !truths.at(i).reliable()) continue;
    ++reliable_;
    for (Field field : fields_) {
      if (field != Field::kFreeEnergy) Add(answers[i], truths[i], field);  // that repeats ln Z
    }
  }
}

void Deviations::Add(const Answer& answer, const Answer& truth, Field field) {
  const double miss = std::abs(answer.value[field] - truth.value[field]);
  const double error = std::hypot(answer.error[field], truth.error[field]);
  const double rounding = 1e-11 * std::abs(truth.value[field]) + 1e-14;
  if (error < rounding && miss < 10 * rounding) return;
  const double deviation = miss / error;
  ++count_;
  squares_ += deviation * deviation;
  if (deviation <= largest_) return;
  largest_ = deviation;
  where_largest_ = absl::StrCat(FieldName(field), " at b=", answer.weights.below,
                                " w=", answer.weights.interface, " y=", answer.weights.height,
                                " u=", answer.weights.contacts, " k=", answer.weights.turns, " is ",
                                answer.value[field], " +- ", error, ", not ", truth.value[field]);
}

double Deviations::rms() const { return std::sqrt(squares_ / count_); }

std::ostream& operator<<(std::ostream& out, const Deviations& deviations) {
  return out << absl::StrFormat("%.0f%% reliable, RMS %.2f of %d, largest %.1f: %s",
                                100 * deviations.reliable_share(), deviations.rms(),
                                deviations.count_, deviations.largest_, deviations.where_largest_);
}

}  // namespace permea
