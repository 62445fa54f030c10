#include "client/cli/report/walk_writers.h"

#include <algorithm>
#include <numbers>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "client/cli/flags/description.h"
#include "core/base/status_macros.h"
#include "nlohmann/json.hpp"

namespace permea::cli {
namespace {

constexpr int64_t kWalkFormatVersion = 1;

using WalkFacts = std::vector<std::pair<std::string, Cell>>;

// Returns what every format says of a whole walk.
WalkFacts FactsOf(const DrawnWalk& drawn) {
  const v1::DrawWalksResponse& response = drawn.response;
  WalkFacts facts = {{"walk", drawn.number}, {"length", int64_t{response.length()}}};
  for (const v1::WeightValues& weight : response.weights()) {
    facts.emplace_back(weight.name(), weight.values(0));
  }
  for (const auto& [name, count] : drawn.Quantities()) facts.emplace_back(name, int64_t{count});
  facts.emplace_back("seed", response.seed());
  facts.emplace_back("reliable", response.reliable());
  return facts;
}

// Makes its RowWriter at the first row, whose names all others share.
class WalkRows : public WalkWriter {
 public:
  WalkRows(Format format, Sink sink) : format_(format), sink_(std::move(sink)) {}

  absl::Status Add(const DrawnWalk& drawn) override {
    WalkFacts cells = FactsOf(drawn);
    if (format_ == Format::kTable) return AddRow(cells);
    cells.emplace_back("format_version", kWalkFormatVersion);
    const int dimension = drawn.response.dimension();
    const std::string& letters = drawn.response.letters();
    for (int vertex = 0; vertex < drawn.walk.sides_size(); ++vertex) {
      WalkFacts row = {cells.front(), {"vertex", int64_t{vertex}}};
      for (int axis = 0; axis < dimension; ++axis) {
        row.emplace_back(absl::StrCat("x", axis + 1),
                         drawn.walk.positions(vertex * dimension + axis));
      }
      row.emplace_back("side", int64_t{drawn.walk.sides(vertex)});
      if (!letters.empty()) row.emplace_back("letter", letters.substr(vertex, 1));
      row.insert(row.end(), cells.begin() + 1, cells.end());
      PERMEA_RETURN_IF_ERROR(AddRow(row));
    }
    return absl::OkStatus();
  }

  absl::Status Finish() override { return writer_ ? writer_->Finish() : absl::OkStatus(); }

 private:
  absl::Status AddRow(const WalkFacts& cells) {
    if (writer_ == nullptr) {
      std::vector<Field> fields;
      for (const auto& [name, cell] : cells) fields.push_back({name});
      fields.front().kind = Field::Kind::kKey;
      writer_ = RowWriter::Create(format_, std::move(fields), sink_);
    }
    Row row;
    for (const auto& [name, cell] : cells) row.push_back(cell);
    return writer_->Add(row);
  }

  const Format format_;
  const Sink sink_;
  std::unique_ptr<RowWriter> writer_;
};

class WalkObjects : public WalkWriter {
 public:
  explicit WalkObjects(Sink sink) : sink_(std::move(sink)) {}

  absl::Status Add(const DrawnWalk& drawn) override {
    nlohmann::ordered_json object;
    for (const auto& fact : FactsOf(drawn)) {
      std::visit(
          [&]<typename T>(const T& value) {
            if constexpr (std::is_arithmetic_v<T>) object[fact.first] = value;
          },
          fact.second);
    }
    object["reason"] = drawn.response.reason();
    if (!drawn.response.letters().empty()) object["letters"] = drawn.response.letters();
    object["positions"] = InGroups(drawn.walk.positions(), drawn.response.dimension());
    object["sides"] = drawn.walk.sides();
    object["contacts"] = InGroups(drawn.walk.contacts(), 2);
    return sink_.Write(absl::StrCat(std::exchange(empty_, false) ? "[\n" : ",\n", object.dump()));
  }

  absl::Status Finish() override { return empty_ ? absl::OkStatus() : sink_.Write("\n]\n"); }

 private:
  template <typename T>
  static std::vector<std::vector<T>> InGroups(const google::protobuf::RepeatedField<T>& numbers,
                                              int size) {
    std::vector<std::vector<T>> groups;
    for (int first = 0; first + size <= numbers.size(); first += size) {
      groups.emplace_back(numbers.begin() + first, numbers.begin() + first + size);
    }
    return groups;
  }

  const Sink sink_;
  bool empty_ = true;
};

// Viewers find bonds from distances. Carbon and nitrogen bond at this many angstroms, and not
// across the diagonal of a square.
class WalkFrames : public WalkWriter {
 public:
  static constexpr double kAngstromsPerBond = 1.5;

  explicit WalkFrames(Sink sink) : sink_(std::move(sink)) {}

  absl::Status Add(const DrawnWalk& drawn) override {
    const std::vector<std::array<double, 3>> vertices = drawn.VerticesInSpace();
    std::string frame = absl::StrCat(vertices.size(), "\nProperties=species:S:1:pos:R:3");
    for (const auto& [name, cell] : FactsOf(drawn)) {
      const bool* truth = std::get_if<bool>(&cell);
      const double* number = std::get_if<double>(&cell);
      const std::string text = number != nullptr ? ExactText(*number) : CellText(cell);
      absl::StrAppend(&frame, " ", name, "=", truth == nullptr ? text : *truth ? "T" : "F");
    }
    absl::StrAppend(&frame, " bond_length=", kAngstromsPerBond,
                    " format_version=", kWalkFormatVersion, "\n");
    const std::string& letters = drawn.response.letters();
    for (size_t vertex = 0; vertex < vertices.size(); ++vertex) {
      auto [x, y, z] = vertices[vertex];
      if (drawn.response.dimension() == 2) std::swap(y, z);  // which faces the viewer
      absl::StrAppendFormat(&frame, "%s %.6f %.6f %.6f\n",
                            !letters.empty() && letters[vertex] == 'P' ? "N" : "C",
                            kAngstromsPerBond * x, kAngstromsPerBond * y, kAngstromsPerBond * z);
    }
    return sink_.Write(frame);
  }

  absl::Status Finish() override { return absl::OkStatus(); }

 private:
  const Sink sink_;
};

}  // namespace

std::vector<std::pair<std::string, int>> DrawnWalk::Quantities() const {
  std::vector<std::pair<std::string, int>> quantities;
  for (const v1::WeightValues& weight : response.weights()) {
    const auto count =
        walk.quantities().find(FindWeight(OwnDescription(), weight.name()).quantity());
    if (count != walk.quantities().end()) quantities.emplace_back(count->first, count->second);
  }
  return quantities;
}

std::vector<std::array<double, 3>> DrawnWalk::VerticesInSpace() const {
  const int dimension = response.dimension();
  // The third axis of four leaves the plane of the first two only if it leaves the interface.
  constexpr double kHalfRoot = std::numbers::sqrt2 / 2;
  const std::array<double, 3> slant = response.interface_dimension() == 3
                                          ? std::array{kHalfRoot, -kHalfRoot, 0.0}
                                          : std::array{-kHalfRoot, 0.0, kHalfRoot};
  std::vector<std::array<double, 3>> vertices;
  for (int first = 0; first < walk.positions_size(); first += dimension) {
    const double* x = walk.positions().data() + first;
    std::array<double, 3> vertex = {x[0], dimension > 2 ? x[1] : 0, x[dimension - 1]};
    for (int axis = 0; dimension > 3 && axis < 3; ++axis) vertex[axis] += slant[axis] * x[2];
    vertices.push_back(vertex);
  }
  return vertices;
}

std::unique_ptr<WalkWriter> CreateWalkWriter(Format format, Sink sink) {
  if (format == Format::kJson) return std::make_unique<WalkObjects>(std::move(sink));
  return std::make_unique<WalkRows>(format, std::move(sink));
}

std::unique_ptr<WalkWriter> CreateXyzWriter(Sink sink) {
  return std::make_unique<WalkFrames>(std::move(sink));
}

}  // namespace permea::cli
