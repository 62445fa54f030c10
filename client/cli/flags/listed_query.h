// A query at the points of a file, as requests of bounded size.
//
// Each row is combined with the grid of the weights that flags give. Answers come length by length,
// then row by row, then in the grid's order.
#ifndef PERMEA_CLIENT_CLI_FLAGS_LISTED_QUERY_H_
#define PERMEA_CLIENT_CLI_FLAGS_LISTED_QUERY_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "client/cli/connection/service.h"
#include "client/cli/input/points_file.h"
#include "permea/v1/query.pb.h"

namespace permea::cli {

// In each call, `grid` is the query without the file.
class ListedQuery {
 public:
  // Reads the whole file, or standard input for "-", and tells the user of columns that it leaves.
  static absl::StatusOr<ListedQuery> Read(const std::string& path, const v1::QueryRequest& grid);

  bool Gives(const std::string& variable) const { return file_.weights.contains(variable); }

  // Finds what the service would refuse in any of the requests, and names the line.
  absl::Status Check(Service& service, const v1::QueryRequest& grid) const;

  // Returns the grid at one row.
  v1::QueryRequest AtRow(v1::QueryRequest grid, size_t row) const;

  absl::Status ForEachRequest(const v1::QueryRequest& grid,
                              const Receiver<v1::QueryRequest>& on_request) const;

 private:
  ListedQuery(std::string name, PointsFile file) : name_(std::move(name)), file_(std::move(file)) {}

  // Returns the grid's points at each of some rows, as a list.
  v1::QueryRequest AtRows(const v1::QueryRequest& grid, const std::vector<size_t>& rows) const;
  std::vector<size_t> ExtremeRows() const;

  std::string name_;  // for messages
  PointsFile file_;
};

}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_FLAGS_LISTED_QUERY_H_
