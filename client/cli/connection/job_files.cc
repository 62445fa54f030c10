#include "client/cli/connection/job_files.h"

#include <cerrno>
#include <cstdio>
#include <memory>

#include "absl/strings/match.h"
#include "client/cli/input/values.h"
#include "client/cli/output/sink.h"
#include "core/base/status_macros.h"

namespace permea::cli {
namespace {

constexpr size_t kPieceBytes = 1 << 20;
// A guide has to fit in one request.
constexpr size_t kLargestGuideBytes = 30 << 20;

absl::StatusOr<ByteSource> OpenPieces(const std::string& path) {
  FILE* opened = std::fopen(path.c_str(), "rbe");
  if (opened == nullptr) return SystemError(errno, "cannot read " + path);
  return ByteSource(
      [path, file = std::shared_ptr<FILE>(opened, std::fclose)]() -> absl::StatusOr<std::string> {
        std::string piece(kPieceBytes, '\0');
        piece.resize(std::fread(piece.data(), 1, piece.size(), file.get()));
        if (std::ferror(file.get()) != 0) return SystemError(errno, "cannot read " + path);
        return piece;
      });
}

}  // namespace

absl::StatusOr<std::string> ReadJobFilePath(const Arguments& arguments) {
  std::string path = arguments.Text("--output").value_or("");
  if (!absl::EndsWithIgnoreCase(path, kJobFileExtension)) {
    return absl::InvalidArgumentError("give --output FILE, with a name that ends in .permea");
  }
  PERMEA_RETURN_IF_ERROR(WholeFile::Create(path).status());
  return path;
}

absl::StatusOr<std::unique_ptr<WholeFile>> FetchJobs(Service& service,
                                                     const v1::ExportJobsRequest& request,
                                                     const std::string& path) {
  return service.Call([&](const Client& client) -> absl::StatusOr<std::unique_ptr<WholeFile>> {
    PERMEA_ASSIGN_OR_RETURN(std::unique_ptr<WholeFile> file, WholeFile::Create(path));
    PERMEA_RETURN_IF_ERROR(client.ExportJobs(
        request, [&](const v1::FileChunk& chunk) { return file->sink().Write(chunk.data()); }));
    return file;
  });
}

absl::Status SaveJobs(Service& service, const v1::ExportJobsRequest& request,
                      const std::string& path) {
  PERMEA_ASSIGN_OR_RETURN(const std::unique_ptr<WholeFile> file, FetchJobs(service, request, path));
  return file->Commit();
}

absl::StatusOr<v1::ImportJobsResponse> LoadJobs(Service& service, const std::string& path,
                                                bool restore) {
  PERMEA_ASSIGN_OR_RETURN(ByteSource pieces, OpenPieces(path));
  service.options().create_directory = true;
  return service.Call([&](const Client& client) -> absl::StatusOr<v1::ImportJobsResponse> {
    if (!pieces) {
      PERMEA_ASSIGN_OR_RETURN(pieces, OpenPieces(path));
    }
    return client.ImportJobs(std::exchange(pieces, nullptr), restore);
  });
}

absl::StatusOr<std::string> ReadGuide(const std::string& path) {
  PERMEA_ASSIGN_OR_RETURN(const ByteSource pieces, OpenPieces(path));
  std::string bytes;
  while (bytes.size() <= kLargestGuideBytes) {
    PERMEA_ASSIGN_OR_RETURN(const std::string piece, pieces());
    if (piece.empty() && bytes.empty()) break;
    if (piece.empty()) return bytes;
    bytes += piece;
  }
  return absl::InvalidArgumentError("--guide: " + Quoted(path) +
                                    " is no guide; make one with permea learn");
}

}  // namespace permea::cli
