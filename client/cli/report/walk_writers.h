// Drawn walks as a table, JSON, CSV or XYZ, streamed in bounded memory.
#ifndef PERMEA_CLIENT_CLI_REPORT_WALK_WRITERS_H_
#define PERMEA_CLIENT_CLI_REPORT_WALK_WRITERS_H_

#include <array>
#include <cstdint>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "client/cli/output/rows.h"
#include "permea/v1/walks.pb.h"

namespace permea::cli {

// One walk, and the response that brought it.
struct DrawnWalk {
  // Returns them in the order of their weights.
  std::vector<std::pair<std::string, int>> Quantities() const;
  // Returns the vertices in three dimensions, with the height last. A flat walk has 0 in the
  // middle, and the third axis of four lies aslant, so that bonds keep their length and sites stay
  // apart.
  std::vector<std::array<double, 3>> VerticesInSpace() const;

  int64_t number;  // from 1
  const v1::Walk& walk;
  const v1::DrawWalksResponse& response;
};

class WalkWriter {
 public:
  virtual ~WalkWriter() = default;
  virtual absl::Status Add(const DrawnWalk& drawn) = 0;
  // It writes nothing if no walk was added.
  virtual absl::Status Finish() = 0;
};

// A table has a row for each walk, JSON an object for each walk, and CSV a row for each vertex.
std::unique_ptr<WalkWriter> CreateWalkWriter(Format format, Sink sink);
// Writes a frame for each walk.
std::unique_ptr<WalkWriter> CreateXyzWriter(Sink sink);

}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_REPORT_WALK_WRITERS_H_
