// The little of HDF5 that an export needs. Objects are named by their paths, as "/lengths/8".
//
// The first failure sticks, and makes later calls do nothing. A writer is for one thread.
#ifndef PERMEA_CLIENT_CLI_EXPORT_HDF5_WRITER_H_
#define PERMEA_CLIENT_CLI_EXPORT_HDF5_WRITER_H_

#include <cstdint>
#include <memory>
#include <string>
#include <variant>
#include <vector>

#include "absl/status/status.h"
#include "absl/types/span.h"
#include "client/cli/output/sink.h"

namespace permea::cli {

class Hdf5Writer {
 public:
  using Attribute = std::variant<int64_t, double, std::string, std::vector<std::string>>;
  using Numbers =
      std::variant<absl::Span<const int32_t>, absl::Span<const float>, absl::Span<const double>>;

  explicit Hdf5Writer(std::unique_ptr<WholeFile> file);
  Hdf5Writer(const Hdf5Writer&) = delete;
  Hdf5Writer& operator=(const Hdf5Writer&) = delete;
  ~Hdf5Writer();

  void AddGroup(const std::string& path);
  void AddTexts(const std::string& path, const std::vector<std::string>& texts);
  // Extends a compressed dataset, which the first call creates and sizes the chunks of. With
  // `columns` it is a matrix. Requires some numbers.
  void Append(const std::string& path, Numbers numbers, size_t columns = 0);
  // Names dimension `axis` of these datasets, as netCDF and xarray understand it: `path` becomes a
  // dataset that counts from 0, and is their dimension scale.
  void AddDimension(const std::string& path, const std::vector<std::string>& datasets, int axis);

  void Describe(const std::string& path, const std::string& name, const Attribute& value);

  const absl::Status& status() const { return status_; }
  absl::Status Commit();

 private:
  class Handle;

  // Takes the result of a call, which is negative after a failure.
  int64_t Check(int64_t result);
  Handle Own(int64_t id);
  Handle TextType();

  const std::unique_ptr<WholeFile> file_;
  absl::Status status_;
  int64_t id_ = -1;
};

}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_EXPORT_HDF5_WRITER_H_
