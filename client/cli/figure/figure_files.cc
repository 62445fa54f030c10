#include "client/cli/figure/figure_files.h"

#include <unistd.h>

#include <cmath>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "client/cli/output/text.h"
#include "client/cli/process/child.h"
#include "core/base/status_macros.h"

namespace permea::cli {
namespace {

// The scales make text and lines the same size on the page in each format.
std::string TerminalCommand(const std::string& extension, const Drawing& drawing) {
  const auto size = [&](int dots_per_inch) {
    return absl::StrFormat("size %d,%d", std::lround(drawing.width_inches * dots_per_inch),
                           std::lround(drawing.height_inches * dots_per_inch));
  };
  std::string terminal;
  if (extension == "png") {
    terminal = "pngcairo fontscale 2.083 linewidth 2.2 pointscale 2.5 dashlength 3 " + size(200);
  } else if (extension == "svg") {
    terminal = "svg fontscale 1.333 " + size(96);
  } else {
    terminal = absl::StrFormat("pdfcairo fontscale 0.75 linewidth 1.5 dashlength 2 size %fin,%fin",
                               drawing.width_inches, drawing.height_inches);
  }
  return absl::StrCat("set encoding utf8\nset terminal ", terminal,
                      " enhanced font 'DejaVu Sans,11' background 'white'\n");
}

// gnuplot does not report a failed write, so we write the picture ourselves.
absl::StatusOr<std::string> RunGnuplot(const std::string& script) {
  const absl::StatusOr<ChildOutput> run = RunChild({"gnuplot", "--default-settings"}, script);
  if (absl::IsNotFound(run.status())) {
    return absl::FailedPreconditionError(
        "figures need gnuplot, which is not on PATH; install it (on Debian or Ubuntu: apt install "
        "gnuplot-nox; without root: conda install -c conda-forge gnuplot, or your cluster's module "
        "for it), or plot the output of permea query --format csv");
  }
  PERMEA_RETURN_IF_ERROR(run.status());
  if (!run->succeeded || run->output.empty()) {
    return absl::InternalError(absl::StrCat(
        "gnuplot could not draw the figure; it must be version 5.4 or later, with the cairo "
        "terminals. It said: ",
        absl::StripAsciiWhitespace(OnOneLine(run->errors.substr(0, 1000)))));
  }
  return run->output;
}

}  // namespace

absl::StatusOr<FigureFiles> FigureFiles::Create(const std::string& path) {
  FigureFiles figure;
  const size_t dot = path.rfind('.');
  figure.stem_ = path.substr(0, dot);
  if (dot != std::string::npos) figure.extension_ = absl::AsciiStrToLower(path.substr(dot + 1));
  if (figure.extension_ != "png" && figure.extension_ != "svg" && figure.extension_ != "pdf") {
    return absl::InvalidArgumentError(absl::StrCat("cannot tell the format of \"", OnOneLine(path),
                                                   "\"; end its name in .png, .svg or .pdf"));
  }
  PERMEA_ASSIGN_OR_RETURN(figure.files_.emplace_back(), WholeFile::Create(path));
  return figure;
}

absl::StatusOr<Sink> FigureFiles::AddData(const std::string& suffix) {
  PERMEA_ASSIGN_OR_RETURN(std::unique_ptr<WholeFile> file,
                          WholeFile::Create(stem_ + suffix + ".csv"));
  return files_.emplace_back(std::move(file))->sink();
}

absl::Status FigureFiles::Commit(const Drawing& drawing) {
  PERMEA_ASSIGN_OR_RETURN(
      const std::string picture,
      RunGnuplot(absl::StrCat(TerminalCommand(extension_, drawing), drawing.script,
                              "unset multiplot\nunset output\n")));
  PERMEA_RETURN_IF_ERROR(files_.front()->sink().Write(picture));
  // The picture comes last, so that whoever sees it finds its data.
  for (auto file = files_.rbegin(); file != files_.rend(); ++file) {
    PERMEA_RETURN_IF_ERROR((*file)->Commit());
  }
  return absl::OkStatus();
}

std::vector<std::string> FigureFiles::paths() const {
  std::vector<std::string> paths;
  paths.reserve(files_.size());
  for (const std::unique_ptr<WholeFile>& file : files_) paths.push_back(file->path());
  return paths;
}

}  // namespace permea::cli
