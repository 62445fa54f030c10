#include "client/cli/report/walk_file.h"

#include <filesystem>
#include <utility>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "client/cli/figure/figure_files.h"
#include "client/cli/figure/walk_pictures.h"
#include "client/cli/flags/description.h"
#include "client/cli/flags/model_flags.h"
#include "client/cli/input/values.h"
#include "core/base/status_macros.h"

namespace permea::cli {
namespace {

constexpr int kMostWalksInAPicture = 36;

class CoordinateFile final : public WalkFile {
 public:
  CoordinateFile(std::unique_ptr<WholeFile> file, bool xyz)
      : file_(std::move(file)),
        writer_(xyz ? CreateXyzWriter(file_->sink())
                    : CreateWalkWriter(Format::kCsv, file_->sink())) {}

  absl::Status Add(const DrawnWalk& drawn) override { return writer_->Add(drawn); }
  absl::Status Finish() override {
    PERMEA_RETURN_IF_ERROR(writer_->Finish());
    return file_->Commit();
  }
  std::vector<std::string> paths() const override { return {file_->path()}; }

 private:
  const std::unique_ptr<WholeFile> file_;
  const std::unique_ptr<WalkWriter> writer_;
};

WalkSetting SettingOf(const v1::DrawWalksResponse& response) {
  const int interface = response.interface_dimension();
  WalkSetting setting = {.flat = response.dimension() == 2,
                         .has_sides = interface == response.dimension() - 1,
                         .letters = response.letters()};
  using enum WalkSetting::Interface;
  if (interface > 0) setting.interface = interface == 1 ? kLine : kPlane;
  if (response.has_ceiling()) setting.ceiling = response.ceiling();
  return setting;
}

std::string EquationOf(const v1::WeightValues& variable) {
  return absl::StrFormat("%s = %.7g", WeightLabel(SymbolOf(OwnDescription(), variable.name())),
                         variable.values(0));
}

class PictureFile final : public WalkFile {
 public:
  PictureFile(FigureFiles files, const Sink& data, Content content)
      : files_(std::move(files)),
        data_(CreateWalkWriter(Format::kCsv, data)),
        content_(std::move(content)) {}

  absl::Status Add(const DrawnWalk& drawn) override {
    if (walks_.empty()) first_ = drawn.response;
    PicturedWalk& walk = walks_.emplace_back();
    walk.heading = HeadingOf(drawn);
    walk.vertices = drawn.VerticesInSpace();
    walk.sides.assign(drawn.walk.sides().begin(), drawn.walk.sides().end());
    for (int i = 0; i + 1 < drawn.walk.contacts_size(); i += 2) {
      walk.contacts.emplace_back(drawn.walk.contacts(i), drawn.walk.contacts(i + 1));
    }
    walk.wall = drawn.response.wall();
    return data_->Add(drawn);
  }

  absl::Status Finish() override {
    PERMEA_RETURN_IF_ERROR(data_->Finish());
    const Conditions held(OwnDescription(), first_.weights(), content_.varied, content_.energies,
                          content_.pulled);
    const std::string title = absl::StrCat(ShortTitle(content_.model), ",  n = ", first_.length(),
                                           held.TitleText(content_.model));
    return files_.Commit(Draw(content_.title.value_or(title), SettingOf(first_), walks_));
  }

  std::vector<std::string> paths() const override { return files_.paths(); }

 private:
  // A panel has the variables that set it apart or, if there are none, its walk's quantities.
  std::string HeadingOf(const DrawnWalk& drawn) const {
    std::vector<std::string> parts;
    for (const v1::WeightValues& weight : drawn.response.weights()) {
      if (absl::c_linear_search(content_.varied, weight.name()))
        parts.push_back(EquationOf(weight));
    }
    for (const auto& [name, count] : drawn.Quantities()) {
      if (content_.varied.empty()) parts.push_back(absl::StrCat(WeightLabel(name), " = ", count));
    }
    if (!drawn.response.reliable()) parts.emplace_back("unreliable");
    return absl::StrJoin(parts, ",  ");
  }

  FigureFiles files_;
  const std::unique_ptr<WalkWriter> data_;
  const Content content_;
  v1::DrawWalksResponse first_;
  std::vector<PicturedWalk> walks_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<WalkFile>> WalkFile::Create(const std::string& path,
                                                           Content content) {
  const std::string extension =
      absl::AsciiStrToLower(std::filesystem::path(path).extension().string());
  if (extension == ".xyz" || extension == ".csv") {
    if (content.title.has_value()) {
      return absl::InvalidArgumentError(
          "--title: only a picture has one; leave it out, or write a .png, .svg or .pdf");
    }
    PERMEA_ASSIGN_OR_RETURN(std::unique_ptr<WholeFile> file, WholeFile::Create(path));
    return std::make_unique<CoordinateFile>(std::move(file), extension == ".xyz");
  }
  if (extension != ".png" && extension != ".svg" && extension != ".pdf") {
    return absl::InvalidArgumentError(
        absl::StrCat("cannot tell the format of ", Quoted(path),
                     "; end its name in .png, .svg, .pdf, .xyz or .csv"));
  }
  if (content.walks > kMostWalksInAPicture) {
    return absl::InvalidArgumentError(absl::StrCat("a picture has room for ", kMostWalksInAPicture,
                                                   " walks, not ", content.walks,
                                                   "; draw fewer, or write a .xyz or a .csv"));
  }
  PERMEA_ASSIGN_OR_RETURN(FigureFiles files, FigureFiles::Create(path));
  PERMEA_ASSIGN_OR_RETURN(const Sink data, files.AddData());
  return std::make_unique<PictureFile>(std::move(files), data, std::move(content));
}

}  // namespace permea::cli
