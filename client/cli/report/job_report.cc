#include "client/cli/report/job_report.h"

#include <algorithm>
#include <cstdlib>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/time/time.h"
#include "client/cli/flags/model_flags.h"

namespace permea::cli {
namespace {

// Turns "STATE_RUNNING" into "running".
std::string EnumWord(const std::string& name) {
  return absl::AsciiStrToLower(name.substr(name.find('_') + 1));
}

std::string Activity(const v1::Job& job) {
  if (job.phase() == v1::Job::PHASE_UNSPECIFIED) return StateName(job);
  return EnumWord(v1::Job::Phase_Name(job.phase()));
}

std::string FocusText(const v1::JobSpec& spec, std::string (*text_of)(double)) {
  std::vector<std::string> texts;
  for (const auto& [name, range] : spec.focus()) {
    texts.push_back(absl::StrCat(name, "=", text_of(range.low()), ":", text_of(range.high())));
  }
  std::sort(texts.begin(), texts.end());
  return absl::StrJoin(texts, ",");
}

std::string BudgetText(const v1::Budget& budget) {
  std::vector<std::string> limits;
  if (budget.has_seconds()) {
    limits.push_back(budget.seconds() < 60 ? ExactText(budget.seconds()) + "s"
                                           : DurationText(budget.seconds()));
  }
  if (budget.has_tours()) limits.push_back(absl::StrCat(budget.tours(), " tours"));
  if (budget.has_precision()) limits.push_back("precision " + ExactText(budget.precision()));
  return absl::StrJoin(limits, " or ");
}

std::string CreationText(const v1::Job& job, const char* format, absl::TimeZone zone) {
  return absl::FormatTime(format, absl::FromUnixSeconds(job.create_time().seconds()), zone);
}

Cell If(bool present, Cell cell) { return present ? std::move(cell) : Cell(); }

struct NamedCells {
  void Add(const char* name, Cell cell, Field::Kind kind = Field::Kind::kPlain) {
    fields.push_back({name, kind});
    row.push_back(std::move(cell));
  }
  std::vector<Field> fields;
  Row row;
};

NamedCells EveryField(const v1::Job& job) {
  const v1::JobSpec& spec = job.spec();
  const v1::Budget& budget = spec.budget();
  const bool sampled = spec.method() != v1::JobSpec::METHOD_ENUMERATION;
  NamedCells cells;
  cells.Add("id", job.id());
  cells.Add("state", StateName(job));
  cells.Add("phase", If(job.phase() != v1::Job::PHASE_UNSPECIFIED, Activity(job)));
  cells.Add("model", spec.model().name());
  cells.Add("fixed", FixedWeightsText(spec.model()));
  cells.Add("dimension", int64_t{spec.model().dimension()});
  cells.Add("interface_dimension", int64_t{spec.model().interface_dimension()});
  cells.Add("length", int64_t{spec.length()});
  cells.Add("method", EnumWord(v1::JobSpec::Method_Name(spec.method())));
  cells.Add("focus", FocusText(spec, ExactText));
  cells.Add("guide_origin", job.guide_origin());
  cells.Add("seed", If(sampled, spec.seed()));
  cells.Add("stream", If(sampled, spec.stream()));
  cells.Add("budget_seconds", If(budget.has_seconds(), budget.seconds()));
  cells.Add("budget_tours", If(budget.has_tours(), budget.tours()));
  cells.Add("budget_precision", If(budget.has_precision(), budget.precision()));
  cells.Add("tours", job.tours());
  cells.Add("steps", job.steps());
  cells.Add("cpu_seconds", job.cpu_seconds());
  cells.Add("elapsed_seconds", job.elapsed_seconds());
  cells.Add("fraction_done", job.fraction_done());
  cells.Add("median_error", If(job.has_median_error(), job.median_error()));
  cells.Add("worst_error", If(job.has_worst_error(), job.worst_error()));
  cells.Add("failure", job.failure());
  cells.Add("product_version", job.product_version());
  cells.Add("create_time", CreationText(job, "%Y-%m-%dT%H:%M:%SZ", absl::UTCTimeZone()));
  cells.Add("advice", job.advice());
  return cells;
}

// Returns the fields that a table has room for. A job on its own gets a few lines more.
NamedCells MainFields(const v1::Job& job, bool alone) {
  const bool sampled = job.spec().method() != v1::JobSpec::METHOD_ENUMERATION;
  const auto two_digits = [](double error) { return std::stod(absl::StrFormat("%.1e", error)); };
  NamedCells cells;
  cells.Add("id", job.id(), Field::Kind::kKey);
  cells.Add("state", job.phase() == v1::Job::PHASE_PAUSED ? Activity(job) : StateName(job));
  cells.Add("model", ShortTitle(job.spec().model()));
  cells.Add("length", int64_t{job.spec().length()});
  cells.Add("created", CreationText(job, "%Y-%m-%d %H:%M", absl::LocalTimeZone()));
  // The weights that follow from a temperature have more digits than a table has room for.
  cells.Add("focus", FocusText(job.spec(), [](double end) { return absl::StrCat(end); }));
  cells.Add("budget", BudgetText(job.spec().budget()));
  const bool guide = job.spec().method() == v1::JobSpec::METHOD_LEARNING;
  cells.Add("tours",
            sampled && !guide ? Cell(job.tours()) : std::string(guide ? "guide" : "exact"));
  cells.Add("cpu", DurationText(job.cpu_seconds()));
  if (alone) {
    cells.Add("seed", If(sampled, job.spec().seed()));
    cells.Add("stream", If(job.spec().stream() != 0, job.spec().stream()));
    cells.Add("median_error", If(job.has_median_error(), two_digits(job.median_error())));
  }
  cells.Add("worst_error", If(job.has_worst_error(), two_digits(job.worst_error())));
  cells.Add("failure", job.failure(), Field::Kind::kRemark);
  cells.Add("advice", job.advice(), Field::Kind::kRemark);
  return cells;
}

int Percent(const v1::Job& job) {
  return static_cast<int>(100 * std::clamp(job.fraction_done(), 0.0, 1.0));
}

// Puts the most useful figures first, since a narrow terminal cuts the end.
std::string Figures(const v1::Job& job) {
  std::string text = absl::StrFormat("%3d%%", Percent(job));
  if (job.has_remaining_seconds()) {
    absl::StrAppend(&text, "  ", DurationText(job.remaining_seconds()), " left");
  }
  if (job.has_worst_error()) {
    const bool ratio = job.spec().method() == v1::JobSpec::METHOD_PIVOT;
    absl::StrAppendFormat(&text, "  ln Z%s error %.2g", ratio ? "(w)/Z(1)" : "", job.worst_error());
  }
  if (job.tours() > 0) absl::StrAppend(&text, "  ", job.tours(), " tours");
  return text;
}

std::optional<int> BarWidth() {
  const char* terminal = std::getenv("TERM");
  if (terminal != nullptr && std::string(terminal) == "dumb") return std::nullopt;
  return StandardError().TerminalWidth();
}

}  // namespace

std::string StateName(const v1::Job& job) { return EnumWord(v1::Job::State_Name(job.state())); }

absl::Status PrintJob(const v1::Job& job, Format format) {
  const NamedCells cells = format == Format::kTable ? MainFields(job, true) : EveryField(job);
  return WriteRecord(format, cells.fields, cells.row, StandardOutput());
}

absl::Status PrintJobs(const std::vector<v1::Job>& jobs, Format format) {
  const auto cells_of = [&](const v1::Job& job) {
    return format == Format::kTable ? MainFields(job, false) : EveryField(job);
  };
  std::vector<Row> rows;
  rows.reserve(jobs.size());
  for (const v1::Job& job : jobs) rows.push_back(cells_of(job).row);
  return WriteRows(format, cells_of(v1::Job()).fields, rows, StandardOutput());
}

std::string ProgressBar(const v1::Job& job, int width) {
  const int cells = std::clamp(width - 64, 4, 40);
  std::string bar(Percent(job) * cells / 100, '#');
  bar.resize(cells, '-');
  std::string line = absl::StrCat(Activity(job), " [", bar, "] ", Figures(job));
  // Whole figures are dropped, since a cut number would be a wrong one.
  while (!line.empty() && static_cast<int>(line.size()) >= width) {
    const size_t gap = line.rfind("  ");
    line.resize(gap == std::string::npos ? 0 : gap);
  }
  return line;
}

Progress::~Progress() {
  if (bar_drawn_) WriteToTerminal("\r\033[K");
}

void Progress::Show(const v1::Job& job) {
  const bool new_phase = std::exchange(phase_, job.phase()) != job.phase();
  if (new_phase && job.phase() == v1::Job::PHASE_PAUSED) {
    if (bar_drawn_) WriteToTerminal("\r\033[K");
    Tell(absl::StrCat("Job ", job.id(), " is paused: ", job.failure()));
  }
  if (const std::optional<int> width = BarWidth()) {
    bar_drawn_ = true;
    WriteToTerminal("\r" + ProgressBar(job, *width) + "\033[K");
    return;
  }
  const std::chrono::steady_clock::time_point now = std::chrono::steady_clock::now();
  const bool due = now - last_line_ >= interval_;
  if (!due && !new_phase) return;
  if (due) interval_ = std::min(interval_ * 5 / 4, std::chrono::seconds(600));
  last_line_ = now;
  Tell(absl::StrCat(Activity(job), " ", Figures(job)));
}

}  // namespace permea::cli
