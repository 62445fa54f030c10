#include "server/specs/specs.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <random>
#include <set>

#include "absl/strings/escaping.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/exact/enumeration.h"
#include "core/histogram/histogram.h"
#include "core/model/focus.h"
#include "core/sampler/planning.h"
#include "google/protobuf/util/message_differencer.h"
#include "server/specs/energies.h"

namespace permea::server {
namespace {

// Draws a seed below 2^53, so that it survives JSON.
uint64_t DrawSeed() {
  std::random_device entropy;
  return std::uniform_int_distribution<uint64_t>(0, (uint64_t{1} << 53) - 1)(entropy);
}

absl::Status CheckBudget(const v1::Budget& budget) {
  if (!budget.has_seconds() && !budget.has_tours() && !budget.has_precision()) {
    return absl::InvalidArgumentError(
        "the job has no budget and would never end; give a time, a number of tours or a precision");
  }
  const auto positive = [](double limit) { return std::isfinite(limit) && limit > 0; };
  if (budget.has_seconds() && !positive(budget.seconds())) {
    return absl::InvalidArgumentError(absl::StrCat(
        "a time of ", budget.seconds(), " seconds is no budget; give a finite time above 0"));
  }
  if (budget.has_tours() && budget.tours() == 0) {
    return absl::InvalidArgumentError("0 tours are no budget; give at least 1");
  }
  if (budget.has_precision() && !positive(budget.precision())) {
    return absl::InvalidArgumentError(
        absl::StrCat("a precision of ", budget.precision(),
                     " is no budget; give a standard error of ln Z above 0, such as 1e-3"));
  }
  return absl::OkStatus();
}

absl::Status NeedsNoBudget() {
  return absl::InvalidArgumentError(
      "an enumeration or a guide ends when its work is done; run it without a budget");
}

absl::Status CheckThreadLimit(int threads) {
  if (threads >= 0) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrCat(
      "a job cannot run on ", threads, " threads; give at least 1, or leave it out for all"));
}

// Replaces the ranges of the temperature and the force by those of the weights that they span.
absl::Status ReplaceThermalRanges(const Model& model, Thermal thermal,
                                  std::map<std::string, WeightRange>& ranges) {
  const auto temperatures = ranges.extract(kTemperatureName);
  const auto forces = ranges.extract(kForceName);
  for (const auto* given : {&temperatures, &forces}) {
    if (given->empty() || !(given->mapped().low > given->mapped().high)) continue;
    return absl::InvalidArgumentError(absl::StrCat("the focus of the ", given->key(),
                                                   " runs downwards; give the lower end first"));
  }
  for (auto temperature_end : {&WeightRange::low, &WeightRange::high}) {
    for (auto force_end : {&WeightRange::low, &WeightRange::high}) {
      thermal.temperature = temperatures.mapped().*temperature_end;
      if (!forces.empty()) thermal.set_force(forces.mapped().*force_end);
      PERMEA_RETURN_IF_ERROR(CheckThermal(model, thermal));
      const Weights corner = thermal.WeightsFrom(kUnitWeights);
      for (Slot q : model.WithRole(Role::kBinned)) {
        if (!thermal.energies[q].has_value()) continue;
        WeightRange& range =
            ranges.try_emplace(model.quantity(q).weight, WeightRange{corner[q], corner[q]})
                .first->second;
        range = {std::min(range.low, corner[q]), std::max(range.high, corner[q])};
      }
    }
  }
  return absl::OkStatus();
}

absl::StatusOr<Focus> ParseFocus(const Model& model, const v1::JobSpec& spec) {
  std::map<std::string, WeightRange> ranges;
  std::set<std::string> names;
  for (const auto& [name, range] : spec.focus()) {
    ranges[name] = {range.low(), range.high()};
    names.insert(name);
  }
  PERMEA_ASSIGN_OR_RETURN(const std::optional<Thermal> thermal,
                          ParseEnergies(model, spec.energies(), names));
  if (thermal.has_value()) PERMEA_RETURN_IF_ERROR(ReplaceThermalRanges(model, *thermal, ranges));
  return MakeFocus(model, ranges, spec.length());
}

absl::Status PlanSampling(const Model& model, JobRecord& record) {
  v1::JobSpec& spec = *record.mutable_job()->mutable_spec();
  PERMEA_ASSIGN_OR_RETURN(const Focus focus, ParseFocus(model, spec));
  const bool learning = IsLearning(record);
  if (learning && spec.budget().ByteSizeLong() > 0) return NeedsNoBudget();
  if (absl::Status status = CheckBudget(spec.budget()); !status.ok() && !learning) return status;
  PlanRequest request{.length = spec.length(),
                      .focus = focus,
                      .seed = spec.has_seed() ? spec.seed() : DrawSeed(),
                      .stream = spec.stream(),
                      .kept_lengths = {spec.kept_lengths().begin(), spec.kept_lengths().end()}};
  if (spec.budget().has_seconds()) request.seconds = spec.budget().seconds();
  if (spec.budget().has_tours()) request.tours = spec.budget().tours();
  PERMEA_ASSIGN_OR_RETURN(const Plan plan, MakePlan(model, request));

  if (!learning) {
    spec.set_method(model.pivoted() ? v1::JobSpec::METHOD_PIVOT : v1::JobSpec::METHOD_FLATPERM);
  }
  record.mutable_job()->set_advice(AdviceOn(plan));
  spec.set_seed(plan.seed);
  spec.mutable_kept_lengths()->Assign(plan.kept_lengths.begin(), plan.kept_lengths.end());
  spec.clear_focus();
  spec.clear_energies();
  for (Slot q : model.WithRole(Role::kBinned)) {
    v1::WeightRange& range = (*spec.mutable_focus())[model.quantity(q).weight];
    range.set_low(plan.focus[q].low);
    range.set_high(plan.focus[q].high);
  }
  record.set_batches(plan.batches);
  record.set_learning_steps(plan.learning_steps);
  record.set_random_stream((learning ? "learning;" : "") + RandomStreamName(plan));
  return absl::OkStatus();
}

absl::Status PlanEnumeration(const Model& model, JobRecord& record) {
  v1::JobSpec& spec = *record.mutable_job()->mutable_spec();
  if (spec.budget().ByteSizeLong() > 0 || !spec.focus().empty() || spec.has_seed() ||
      spec.stream() != 0 || !spec.kept_lengths().empty() || !spec.energies().empty()) {
    return absl::InvalidArgumentError(
        "an enumeration counts every walk at every length; leave out the budget, focus, energies, "
        "seed, stream and kept lengths");
  }
  PERMEA_RETURN_IF_ERROR(Enumeration::Create(model, spec.length()).status());
  for (int length = 1; length <= spec.length(); ++length) spec.add_kept_lengths(length);
  record.set_random_stream(absl::StrCat("enumeration;", model.Key(), ";n=", spec.length()));
  return absl::OkStatus();
}

// A spec can ask for pivots by its method, by its model's name, or by both.
absl::StatusOr<Model> ModelOfJob(const v1::JobSpec& spec) {
  v1::ModelSpec named = spec.model();
  if (spec.method() == v1::JobSpec::METHOD_PIVOT &&
      !absl::StrContains(named.name(), kPivotOption)) {
    absl::StrAppend(named.mutable_name(), " ", kPivotOption);
  }
  PERMEA_ASSIGN_OR_RETURN(Model model, ParseModel(named));
  if (model.pivoted() && (spec.method() == v1::JobSpec::METHOD_FLATPERM ||
                          spec.method() == v1::JobSpec::METHOD_ENUMERATION)) {
    return absl::InvalidArgumentError(
        "the model is named with the method pivot, and the job is one of flatPERM or of "
        "enumeration; "
        "leave the method pivot out");
  }
  return model;
}

}  // namespace

ModelDescription DescriptionOf(const v1::ModelSpec& spec) {
  ModelDescription description{.name = spec.name(),
                               .fixed = {spec.fixed().begin(), spec.fixed().end()}};
  if (spec.has_dimension()) description.dimension = spec.dimension();
  if (spec.has_interface_dimension()) description.interface_dimension = spec.interface_dimension();
  return description;
}

absl::StatusOr<Model> ParseModel(const v1::ModelSpec& spec) {
  return Model::Create(DescriptionOf(spec));
}

v1::ModelSpec SpecOf(const Model& model) {
  v1::ModelSpec spec;
  spec.set_name(model.name());
  spec.set_dimension(model.dimension());
  spec.set_interface_dimension(model.interface_dimension());
  for (Slot q : model.WithRole(Role::kFixed)) {
    (*spec.mutable_fixed())[model.quantity(q).weight] = model.fixed_weights()[q];
  }
  return spec;
}

absl::StatusOr<HeightRule> ParseHeightRule(const Model& model, v1::HeightRule asked) {
  if (asked == v1::HEIGHT_RULE_UNSPECIFIED) return model.ResolveHeightRule(std::nullopt);
  if (v1::HeightRule_IsValid(asked))
    return model.ResolveHeightRule(static_cast<HeightRule>(asked - 1));
  return absl::InvalidArgumentError(
      absl::StrCat("there is no height rule ", asked, "; use clamped, absolute, signed or above"));
}

// The API lists the rules in the core's order, after UNSPECIFIED.
v1::HeightRule SpecOf(HeightRule rule) {
  return static_cast<v1::HeightRule>(static_cast<int>(rule) + 1);
}

absl::StatusOr<JobRecord> NewJobRecord(const v1::JobSpec& spec) {
  PERMEA_ASSIGN_OR_RETURN(const Model model, ModelOfJob(spec));
  if (model.directed()) {
    return absl::InvalidArgumentError(
        "directed walks are solved exactly, so there is nothing to simulate; query the model "
        "directly, at any length");
  }
  if (!v1::JobSpec::Method_IsValid(spec.method())) {
    return absl::InvalidArgumentError(absl::StrCat(
        "there is no method ", spec.method(), "; use flatPERM, pivots, enumeration or learning"));
  }
  PERMEA_RETURN_IF_ERROR(CheckThreadLimit(spec.threads()));

  if (spec.kept_lengths_size() > kLongestWalk) {
    return absl::InvalidArgumentError(absl::StrCat("the job lists ", spec.kept_lengths_size(),
                                                   " lengths to keep; list each only once"));
  }

  JobRecord record;
  record.set_model_key(model.Key());
  *record.mutable_requested_spec() = spec;
  *record.mutable_job()->mutable_spec() = spec;
  *record.mutable_job()->mutable_spec()->mutable_model() = SpecOf(model);
  record.DiscardUnknownFields();
  if (spec.length() == 0 && model.sequence().letters().size() > 1) {
    record.mutable_job()->mutable_spec()->set_length(model.sequence().letters().size() - 1);
  } else if (spec.length() == 0 && model.is_polymer()) {
    return absl::InvalidArgumentError(
        "the job has no length, and no sequence to take it from; give the steps of the longest "
        "walk");
  }
  PERMEA_RETURN_IF_ERROR(IsEnumeration(record) ? PlanEnumeration(model, record)
                                               : PlanSampling(model, record));
  return record;
}

absl::StatusOr<JobRecord> NewGuidedRecord(v1::JobSpec spec, const JobRecord& guide) {
  const v1::JobSpec& learned = guide.job().spec();
  if (spec.model().ByteSizeLong() == 0) *spec.mutable_model() = learned.model();
  if (spec.length() == 0) spec.set_length(learned.length());
  if (spec.focus().empty()) *spec.mutable_focus() = learned.focus();
  if (!spec.has_seed()) spec.set_seed(learned.seed());
  const absl::Status mismatch = absl::InvalidArgumentError(
      absl::StrCat("the guide is for another model, method, length or focus (",
                   guide.random_stream(), "); leave them out, or learn a guide for this job"));
  if (spec.length() != learned.length()) return mismatch;
  if (spec.kept_lengths().empty()) *spec.mutable_kept_lengths() = learned.kept_lengths();

  PERMEA_ASSIGN_OR_RETURN(JobRecord record, NewJobRecord(spec));
  if (!IsSampling(record) || record.model_key() != guide.model_key()) return mismatch;
  for (const auto& [name, range] : record.job().spec().focus()) {
    if (!google::protobuf::util::MessageDifferencer::Equals(range, learned.focus().at(name))) {
      return mismatch;
    }
  }
  record.set_learning_steps(guide.learning_steps());
  record.set_guide_frozen(true);
  record.mutable_job()->set_guide_origin(guide.random_stream());
  return record;
}

absl::Status AmendJobRecord(const v1::ResumeJobRequest& request, JobRecord& record) {
  v1::JobSpec& spec = *record.mutable_job()->mutable_spec();
  if (request.has_threads()) {
    PERMEA_RETURN_IF_ERROR(CheckThreadLimit(request.threads()));
    spec.set_threads(request.threads());
  }
  if (request.budget().ByteSizeLong() == 0) return absl::OkStatus();
  if (!IsSampling(record)) return NeedsNoBudget();
  *spec.mutable_budget() = request.budget();
  return CheckBudget(request.budget());
}

bool IsEnumeration(const JobRecord& record) {
  return record.job().spec().method() == v1::JobSpec::METHOD_ENUMERATION;
}

bool IsLearning(const JobRecord& record) {
  return record.job().spec().method() == v1::JobSpec::METHOD_LEARNING;
}

bool IsSampling(const JobRecord& record) { return !IsEnumeration(record) && !IsLearning(record); }

absl::Status CheckStoredRecord(const JobRecord& record) {
  const v1::JobSpec& spec = record.job().spec();
  const auto& kept = spec.kept_lengths();
  const absl::StatusOr<Model> model = ParseModel(spec.model());
  bool possible = model.ok() && !model->directed() && model->Key() == record.model_key() &&
                  record.job().id() == absl::StrCat(record.number()) && spec.threads() >= 0 &&
                  spec.length() <= LongestWalk(*model) && !kept.empty() && kept[0] >= 1 &&
                  *kept.rbegin() == spec.length() &&
                  std::ranges::adjacent_find(kept, std::greater_equal()) == kept.end();
  if (possible && !IsEnumeration(record)) {
    possible = record.batches() >= 2 && record.batches() <= kMostReplicates &&
               record.learning_steps() >= 1 && std::isfinite(record.learning_steps()) &&
               ParseFocus(*model, spec).ok();
  }
  if (possible) return absl::OkStatus();
  return absl::DataLossError(absl::StrCat("the store's record of job ", record.number(),
                                          " describes no possible job; restore a backup"));
}

absl::StatusOr<Plan> StoredPlan(const JobRecord& record) {
  const v1::JobSpec& spec = record.job().spec();
  PERMEA_ASSIGN_OR_RETURN(const Model model, ParseModel(spec.model()));
  PERMEA_ASSIGN_OR_RETURN(const Focus focus, ParseFocus(model, spec));
  return Plan{.model = model,
              .length = spec.length(),
              .focus = focus,
              .seed = spec.seed(),
              .stream = spec.stream(),
              .kept_lengths = {spec.kept_lengths().begin(), spec.kept_lengths().end()},
              .batches = record.batches(),
              .learning_steps = record.learning_steps()};
}

std::string Quoted(absl::string_view text) {
  return absl::StrCat("\"", absl::CEscape(text.substr(0, 64)), "\"");
}

}  // namespace permea::server
