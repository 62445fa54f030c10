// Writes histograms as HDF5, with a group for each length, which lists its visited bins. The file
// explains itself, so that it can still be read where neither Permea nor its manual is at hand.

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "client/cli/export/hdf5_writer.h"
#include "client/cli/export/histogram_file.h"
#include "compat/json_options.h"
#include "core/base/status_macros.h"
#include "google/protobuf/util/json_util.h"

namespace permea::cli {
namespace {

constexpr int64_t kHdf5Version = 1;

constexpr char kConventions[] =
    "Self-avoiding walks of n steps on the hypercubic lattice, which start in a permeable "
    "interface. Each group /lengths/n lists the bins that have samples. A walk has the weight "
    "b^v w^m y^h, and its first vertex counts in neither v nor m. Z_n is the sum over the bins of "
    "exp(log_count) times the weight of each axis to the power of its coordinate. The weights in "
    "the attributes fixed_b, fixed_w and fixed_y are part of the counts; any other weight without "
    "an axis is 1. With x the endpoint's signed distance from the interface, h is max(0, x) under "
    "the height rule clamped, |x| under absolute, and x under signed; under above it is x, and "
    "walks with x < 0 are left out. Logarithms are natural.";

constexpr char kPolymerConventions[] =
    " This model is a polymer, and the options in the attribute model come before the above: its "
    "lattice, trails in place of self-avoiding walks, a wall below the interface, a ceiling, and a "
    "sequence of which vertex i has letter i modulo its length. The weight has the further factors "
    "u^c k^t, for c contacts and t turns. In a trail, a contact is a step onto a visited vertex. "
    "With a sequence, v counts H below and P above the interface, and c only contacts of two H. "
    "The distance x counts layers, and in the sizes a bond has the length 1.";

constexpr char kCountMeaning[] = "ln of the number of walks, each multiplied by the fixed weights.";
constexpr char kFractionMeaning[] =
    "ln of the bin's fraction of all walks of this length. The pivot algorithm does not know their "
    "number. Put in the place of log_count, this gives Z_n(w) / Z_n(1).";

constexpr char kShiftsMeaning[] =
    "Jackknife replicate k has the count exp(log_count) (1 + batch_shifts[:, k]). The squared "
    "standard error of any function of the counts is the plain sum of its squared changes over the "
    "replicates. Replicate k leaves out the same tours at every length.";

std::string CountsName(const v1::HistogramChunk& chunk) {
  return chunk.fractions() ? "log_fraction" : "log_count";
}

absl::StatusOr<std::vector<std::string>> JobsAsJson(const std::vector<v1::Job>& jobs) {
  auto options = compat::JsonOptionsWithDefaults();
  options.preserve_proto_field_names = true;
  std::vector<std::string> texts;
  for (const v1::Job& job : jobs) {
    const auto printed =
        google::protobuf::util::MessageToJsonString(job, &texts.emplace_back(), options);
    if (!printed.ok()) {
      return absl::DataLossError(
          absl::StrCat("the record of job ", job.id(), " cannot be written: ", printed.ToString()));
    }
  }
  return texts;
}

class Hdf5File final : public HistogramFile {
 public:
  Hdf5File(std::unique_ptr<WholeFile> file, const Provenance& provenance)
      : writer_(std::move(file)), description_(provenance.description), model_(provenance.model) {}

  absl::Status Begin(const Provenance& provenance) {
    const v1::ModelSpec& spec = model_.spec();
    writer_.Describe("/", "format", "permea-histograms");
    writer_.Describe("/", "format_version", kHdf5Version);
    writer_.Describe("/", "product_version", provenance.product_version);
    writer_.Describe("/", "conventions",
                     absl::StrCat(kConventions, provenance.is_polymer ? kPolymerConventions : ""));
    writer_.Describe("/", "title", model_.title());
    writer_.Describe("/", "model", spec.name());
    writer_.Describe("/", "dimension", int64_t{spec.dimension()});
    writer_.Describe("/", "interface_dimension", int64_t{spec.interface_dimension()});
    writer_.Describe("/", "height_rule", provenance.height_rule);
    for (const auto& [name, value] : spec.fixed()) writer_.Describe("/", "fixed_" + name, value);
    PERMEA_ASSIGN_OR_RETURN(const std::vector<std::string> jobs, JobsAsJson(provenance.jobs));
    writer_.AddTexts("/jobs", jobs);
    writer_.Describe("/jobs", "description",
                     "The model's jobs when the export began, each a permea.v1.Job as JSON.");
    writer_.AddDimension("/job", {"/jobs"}, 0);
    writer_.Describe("/job", "description", "The place of a job in /jobs.");
    writer_.AddGroup("/lengths");
    return writer_.status();
  }

  absl::Status Add(int length, const v1::HistogramChunk& chunk) override {
    const std::string group = absl::StrCat("/lengths/", length);
    const bool first = std::exchange(length_, length) != length;
    if (first) {
      NameDimensions();
      writer_.AddGroup(group);
    }
    for (const auto& axis : chunk.coordinates()) {
      writer_.Append(group + "/" + axis.name(), absl::MakeConstSpan(axis.values()));
    }
    const std::string counts = absl::StrCat(group, "/", CountsName(chunk));
    writer_.Append(counts, absl::MakeConstSpan(chunk.log_count()));
    writer_.Append(counts + "_error", absl::MakeConstSpan(chunk.log_count_error()));
    // Floats suffice for the shifts, which are nearly all of the file, and are noise long before
    // their seventh digit.
    const std::vector<float> shifts(chunk.batch_shifts().begin(), chunk.batch_shifts().end());
    writer_.Append(group + "/batch_shifts", absl::MakeConstSpan(shifts), chunk.batches());
    for (const auto& size : chunk.sizes()) {
      const std::string path = group + "/" + size.name();
      const std::vector<float> changes(size.batch_changes().begin(), size.batch_changes().end());
      writer_.Append(path, absl::MakeConstSpan(size.values()));
      writer_.Append(path + "_error", absl::MakeConstSpan(size.errors()));
      writer_.Append(path + "_batch_changes", absl::MakeConstSpan(changes), chunk.batches());
    }
    if (first) DescribeLength(group, chunk);
    return writer_.status();
  }

  absl::Status Commit() override {
    NameDimensions();
    return writer_.Commit();
  }

 private:
  // Names the dimensions of the length that has just ended, since only then is the number of its
  // bins known.
  void NameDimensions() {
    if (datasets_.empty()) return;
    const std::string group = datasets_.front().substr(0, datasets_.front().rfind('/'));
    writer_.AddDimension(group + "/bin", std::exchange(datasets_, {}), 0);
    writer_.Describe(group + "/bin", "description", "The place of a bin in this group's lists.");
    writer_.AddDimension(group + "/batch", std::exchange(batched_datasets_, {}), 1);
    writer_.Describe(group + "/batch", "description", "The number of a jackknife replicate.");
  }

  void DescribeLength(const std::string& group, const v1::HistogramChunk& chunk) {
    const auto explain = [&](const std::string& name, const std::string& description,
                             std::vector<std::string> dimensions = {"bin"}) {
      datasets_.push_back(group + "/" + name);
      if (dimensions.size() > 1) batched_datasets_.push_back(datasets_.back());
      writer_.Describe(group + "/" + name, "description", description);
      writer_.Describe(group + "/" + name, "DIMENSION_LABELS", std::move(dimensions));
    };
    std::vector<std::string> axes;
    for (const auto& axis : chunk.coordinates()) axes.push_back(axis.name());
    for (const v1::Description::Weight& weight : description_.weights()) {
      if (!absl::c_linear_search(axes, weight.quantity())) continue;
      std::string meaning =
          weight.quantity_meaning() + (weight.follows_height_rule() ? ", by height_rule." : ".");
      meaning.front() = absl::ascii_toupper(meaning.front());
      explain(weight.quantity(), meaning);
      writer_.Describe(group + "/" + weight.quantity(), "weight", weight.name());
    }
    const std::string counts = CountsName(chunk);
    explain(counts, chunk.fractions() ? kFractionMeaning : kCountMeaning);
    explain(counts + "_error", "The standard error of " + counts + ". Bins are correlated.");
    explain("batch_shifts", kShiftsMeaning, {"bin", "batch"});
    for (const auto& size : chunk.sizes()) {
      explain(size.name(), "The mean of this squared size over the bin's walks.");
      explain(size.name() + "_error", "The standard error of " + size.name() + ".");
      explain(size.name() + "_batch_changes",
              "What each jackknife replicate adds to " + size.name() + ".", {"bin", "batch"});
    }
    writer_.Describe(group, "axes", axes);
    writer_.Describe(group, "length", int64_t{length_});
    writer_.Describe(group, "exact",
                     int64_t{absl::c_linear_search(model_.exact_lengths(), length_)});
  }

  Hdf5Writer writer_;
  const v1::Description description_;
  const v1::Model model_;
  int length_ = -1;                    // of the last chunk
  std::vector<std::string> datasets_;  // of that length
  std::vector<std::string> batched_datasets_;
};

absl::StatusOr<std::unique_ptr<HistogramFile>> CreateHdf5(const std::string& path,
                                                          const Provenance& provenance) {
  PERMEA_ASSIGN_OR_RETURN(std::unique_ptr<WholeFile> whole, WholeFile::Create(path));
  auto file = std::make_unique<Hdf5File>(std::move(whole), provenance);
  PERMEA_RETURN_IF_ERROR(file->Begin(provenance));
  return file;
}

}  // namespace

HistogramFormat Hdf5Histograms() {
  return {.extension = ".h5", .holds_batches = true, .create = CreateHdf5};
}

}  // namespace permea::cli
