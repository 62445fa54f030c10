// What a figure holds constant: weights, a temperature, a force and energies.
#ifndef PERMEA_CLIENT_CLI_REPORT_CONDITIONS_H_
#define PERMEA_CLIENT_CLI_REPORT_CONDITIONS_H_

#include <map>
#include <string>
#include <vector>

#include "client/cli/figure/drawing.h"
#include "permea/v1/description.pb.h"
#include "permea/v1/directed.pb.h"
#include "permea/v1/query.pb.h"

namespace permea::cli {

using Energies = google::protobuf::Map<std::string, double>;

// Returns whether a weight follows from the temperature, through an energy or through the force.
bool FollowsTemperature(const v1::Description::Weight& weight, const Energies& energies,
                        bool pulled);

class Conditions {
 public:
  // `reported` is from a response, and `varied` names what the figure does not hold. `pulled` says
  // whether the request had a force.
  Conditions(const v1::Description& description,
             const google::protobuf::RepeatedPtrField<v1::WeightValues>& reported,
             const std::vector<std::string>& varied, const Energies& energies, bool pulled);

  // Returns them as the end of a title, less the weights that are part of the model's name.
  std::string TitleText(const v1::ModelSpec& model) const;

  // Returns a request that lacks only its axes.
  v1::TraceDirectedBoundariesRequest DirectedPlane() const;

 private:
  struct Held {
    std::string name;
    std::string symbol;
    double value = 0;
  };

  std::vector<Held> held_;
  std::map<std::string, double> energies_;
};

v1::TraceDirectedBoundariesRequest::Axis DirectedAxis(const std::string& name, const Axis& axis);

// Returns what a legend calls a boundary of directed walks.
std::string DirectedBoundaryLabel(const v1::PhaseBoundary& boundary);

}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_REPORT_CONDITIONS_H_
