// The weights that a query asks for at each length, checked against its model. Some may follow from
// a temperature.
#ifndef PERMEA_SERVER_QUERY_POINTS_H_
#define PERMEA_SERVER_QUERY_POINTS_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "core/model/model.h"
#include "core/thermo/reweighter.h"
#include "core/thermo/thermal.h"
#include "permea/v1/query.pb.h"
#include "server/specs/description.h"

namespace permea::server {

class Points {
 public:
  static absl::StatusOr<Points> Parse(const Model& model, const v1::QueryRequest& request);

  int64_t size() const { return size_; }
  Weights WeightsAt(int64_t point) const;
  bool has_above() const;
  double AboveAt(int64_t point) const;
  bool has_temperature() const { return thermal_.has_value(); }
  // Returns nothing unless the request has a temperature.
  std::optional<Thermal> ThermalAt(int64_t point) const;

  // Returns the same points in the same order, if they are a grid over the model's binned weights.
  std::optional<WeightGrid> AsGrid(const Model& model) const;

 private:
  struct Axis {
    std::vector<double> values;  // empty if the request leaves the weight out
    int64_t stride = 1;
    double At(int64_t point, double otherwise) const {
      return values.empty() ? otherwise : values[point / stride % std::ssize(values)];
    }
  };

  absl::Status AddAxis(const Model& model, const v1::WeightValues& weight);
  absl::Status Arrange(int lengths);
  absl::Status CheckThermalPoints(const Model& model) const;
  Thermal ThermalWith(double temperature, double force) const;

  bool list_ = false;
  Weights defaults_;
  PerSlot<bool> binned_;
  PerSlot<Axis> axes_;
  Axis above_;
  Axis force_;
  Axis temperature_;
  std::optional<Thermal> thermal_;  // has the energies
  int64_t size_ = 1;
};

}  // namespace permea::server

#endif  // PERMEA_SERVER_QUERY_POINTS_H_
