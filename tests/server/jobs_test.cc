// A job's life through the API: budgets, stopping and resuming, retries, sharing the machine.
#include <future>
#include <random>
#include <set>
#include <thread>

#include "absl/strings/str_cat.h"
#include "core/sampler/planning.h"
#include "gmock/gmock.h"
#include "server/jobs/ordered_tasks.h"
#include "server/scheduler/admission.h"
#include "server/specs/specs.h"
#include "tests/server/served.h"

namespace permea::server {
namespace {

using Stub = Caller::Stub;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

const std::string kPulled = "model {name: 'pulled-localised'} ";

bool IsRunning(const v1::Job& job) { return job.state() == v1::Job::STATE_RUNNING; }

// Asks again and again, since a watcher might miss a moment.
v1::Job Poll(const Caller& caller, const std::string& id,
             const std::function<bool(const v1::Job&)>& condition) {
  for (;; std::this_thread::sleep_for(std::chrono::milliseconds(2))) {
    v1::Job job = caller.Get(id);
    if (condition(job) || !IsRunning(job)) return job;
  }
}

TEST(Jobs, RecordTheirParameters) {
  Served served;
  const v1::Job job = served.RunToSuccess(
      kPulled + "length: 10 budget {tours: 1001} focus {key: 'w' value {low: 1 high: 2}}");
  EXPECT_EQ(job.id(), "1");
  EXPECT_EQ(job.tours(), 1001);
  EXPECT_GT(job.steps(), 0);
  EXPECT_GT(job.cpu_seconds(), 0);
  EXPECT_EQ(job.fraction_done(), 1);
  EXPECT_EQ(job.product_version(), ProductVersion());
  EXPECT_GT(job.create_time().seconds(), 0);
  EXPECT_TRUE(job.spec().has_seed());
  EXPECT_LT(job.spec().seed(), uint64_t{1} << 53);
  EXPECT_EQ(job.spec().model().interface_dimension(), 1);
  EXPECT_EQ(job.spec().focus().at("w").high(), 2);
  EXPECT_EQ(job.spec().focus().at("y").high(), 8);
  EXPECT_EQ(job.spec().kept_lengths_size(), 10);
  served.Stop();
  served.Start();
  EXPECT_EQ(served.Get(job.id()).DebugString(), job.DebugString());
}

class Reproducible : public testing::TestWithParam<std::string> {
 protected:
  std::string Spec() const { return kPulled + "length: 24 seed: 7 budget {" + GetParam() + "}"; }
  std::string Bits(const Served& served) const {
    return served.HistogramBits(kPulled, 24) + served.HistogramBits(kPulled, 9);
  }
};

TEST_P(Reproducible, AtAnyThreadCountAndAcrossEveryKindOfStop) {
  Served undisturbed({.threads = 1});
  const v1::Job expected = undisturbed.RunToSuccess(Spec());

  Served served({.threads = 3, .checkpoint_interval = std::chrono::milliseconds(50)});
  const std::string id = served.Create(Spec());
  int stops = 0;
  for (v1::Job job; job.state() != v1::Job::STATE_SUCCEEDED && stops < 6; ++stops) {
    // The first stop comes at once, the second within learning, and the others among the tours.
    Poll(served, id, [&](const v1::Job& now) {
      if (stops < 2) return stops == 0 || now.fraction_done() > 0.02;
      return now.tours() > job.tours();
    });
    if (stops % 2 == 1) {
      job = served.Cancel(id);
    } else {
      served.Stop();
      served.Start();
      job = served.Get(id);
    }
    served.Resume(id, absl::StrCat("threads: ", 1 + stops % 3));
  }
  EXPECT_GT(stops, 1);
  const v1::Job job = served.Await(id);
  EXPECT_EQ(job.state(), v1::Job::STATE_SUCCEEDED);
  EXPECT_EQ(job.tours(), expected.tours());
  EXPECT_EQ(job.steps(), expected.steps());
  EXPECT_TRUE(Bits(served) == Bits(undisturbed));
}

TEST_P(Reproducible, WhenItsBudgetAndThreadsChangeWhileItRuns) {
  Served undisturbed({.threads = 1});
  undisturbed.RunToSuccess(Spec());

  Served served({.threads = 3});
  const std::string id = served.Create(Spec());
  auto watcher = std::async(std::launch::async, [&] { return served.Await(id); });
  int changes = 0;
  for (v1::Job job = served.Get(id); IsRunning(job) && changes < 4; ++changes) {
    job = served.Resume(id, absl::StrCat("threads: ", 1 + changes % 3, " budget {", GetParam(),
                                         " seconds: ", 1000 + changes, "}"));
    job = Poll(served, id, [&](const v1::Job& now) { return now.tours() > job.tours(); });
  }
  EXPECT_GT(changes, 1);
  EXPECT_EQ(watcher.get().state(), v1::Job::STATE_SUCCEEDED);
  EXPECT_TRUE(Bits(served) == Bits(undisturbed));
}

INSTANTIATE_TEST_SUITE_P(Budgets, Reproducible,
                         testing::Values("tours: 30001", "precision: 0.007"));

TEST(Jobs, EndWhenTheyArePreciseEnough) {
  Served served;
  const v1::Job job = served.RunToSuccess(kPulled + "length: 16 seed: 1 budget {precision: 0.005}");
  EXPECT_LE(job.worst_error(), 0.005);
  EXPECT_LE(job.median_error(), job.worst_error());
  const v1::QueryResponse corners = served.Ask(
      kPulled +
      "lengths: 16 weights {name: 'w' values: [0.25, 8]} weights {name: 'y' values: [0.25, 8]}");
  EXPECT_THAT(corners.reliable(), testing::Each(true));
  EXPECT_THAT(ColumnOf(corners, "log_z").errors(),
              testing::Each(testing::AllOf(testing::Gt(0), testing::Le(0.005))));
}

TEST(Jobs, EndWhenTheirTimeIsUpAndTakeALargerBudget) {
  Served served;
  const std::string id = served.Create(EndlessJob(1));
  served.Await(id, HasTours);
  const v1::Job cancelled = served.Cancel(id);
  const double limit = cancelled.elapsed_seconds() + 0.3;
  served.Resume(id, absl::StrCat("budget {seconds: ", limit, "}"));
  const v1::Job timed = served.Await(id);
  EXPECT_EQ(timed.state(), v1::Job::STATE_SUCCEEDED);
  EXPECT_GE(timed.elapsed_seconds(), limit - 1e-3);

  EXPECT_EQ(served.Resume(id).DebugString(), timed.DebugString());
  EXPECT_EQ(served.Resume(id, "budget {tours: 1}").DebugString(), timed.DebugString());
  EXPECT_EQ(served.Cancel(id).DebugString(), timed.DebugString());
  served.Resume(id, absl::StrCat("budget {tours: ", timed.tours() + 100, "}"));
  EXPECT_EQ(served.Await(id).tours(), timed.tours() + 100);
}

TEST(Jobs, DoNotPretendToHaveDataWhenTimeRunsOutInLearning) {
  Served served;
  const v1::Job job = served.Await(served.Create(kPulled + "length: 16 budget {seconds: 1e-9}"));
  EXPECT_EQ(job.state(), v1::Job::STATE_FAILED);
  EXPECT_THAT(job.failure(), HasSubstr("longer time"));
  EXPECT_TRUE(Refused(served.Call(&Stub::Query, kPulled + "lengths: 16").status(),
                      absl::StatusCode::kFailedPrecondition, "no samples yet"));
  EXPECT_EQ(served.Call(&Stub::GetModel, "name: 'pulled-localised'")->lengths_size(), 0);

  served.Resume(job.id(), "budget {tours: 100}");
  const v1::Job resumed = served.Await(job.id());
  EXPECT_EQ(resumed.tours(), 100);
  EXPECT_EQ(resumed.failure(), "");
}

TEST(Jobs, AreCreatedOnceForARequestIdAndOnceForAStream) {
  Served served;
  const std::string spec = kPulled + "length: 8 budget {tours: 100} ";
  const std::string request = "request_id: 'r' spec {" + spec + "}";
  const v1::Job first = served.Await(served.Call(&Stub::CreateJob, request)->id());
  served.Stop();
  served.Start();
  EXPECT_EQ(served.Call(&Stub::CreateJob, request)->DebugString(), first.DebugString());
  EXPECT_TRUE(
      Refused(served.Call(&Stub::CreateJob, "request_id: 'r' spec {" + spec + "seed: 0}").status(),
              absl::StatusCode::kAlreadyExists, "new request id"));

  const std::string same_seed = absl::StrCat(spec, "seed: ", first.spec().seed());
  EXPECT_TRUE(Refused(served.Call(&Stub::CreateJob, "spec {" + same_seed + "}").status(),
                      absl::StatusCode::kAlreadyExists, "seed or stream, or resume job 1"));
  EXPECT_EQ(served.Create(same_seed + " stream: 1"), "2");
}

TEST(Jobs, AndModelsAreListedInPages) {
  Served served;
  for (int w = 1; w <= 11; ++w) {
    served.RunToSuccess(absl::StrCat("model {name: 'localisation' fixed {key: 'w' value: ", w,
                                     "}} length: 2 method: METHOD_ENUMERATION"));
  }
  std::string ids;
  std::string token;
  do {
    const auto page = served.Call(&Stub::ListJobs, "page_size: 4 page_token: '" + token + "'");
    for (const v1::Job& job : page->jobs()) ids += job.id() + " ";
    ids += "| ";
    token = page->next_page_token();
  } while (!token.empty());
  EXPECT_EQ(ids, "1 2 3 4 | 5 6 7 8 | 9 10 11 | ");
  EXPECT_EQ(served.Call(&Stub::ListJobs, "page_size: 11")->next_page_token(), "");

  std::multiset<std::string> titles;
  do {
    const auto page = served.Call(&Stub::ListModels, "page_size: 5 page_token: '" + token + "'");
    EXPECT_LE(page->models_size(), 5);
    for (const v1::Model& model : page->models()) titles.insert(model.title());
    token = page->next_page_token();
  } while (!token.empty());
  EXPECT_EQ(titles.size(), 11);
  EXPECT_EQ(titles.count("localisation (w=6)"), 1);
}

TEST(Jobs, ThatAreShortFinishBesideOneThatNeverEnds) {
  Served served({.threads = 1});
  const std::string endless = served.Create(EndlessJob(1));
  served.Await(endless, HasTours);
  served.RunToSuccess("model {name: 'localisation'} length: 8 budget {tours: 1000}");
  const v1::Job before = served.Get(endless);
  EXPECT_TRUE(IsRunning(
      served.Await(endless, [&](const v1::Job& job) { return job.tours() > before.tours(); })));
}

TEST(Jobs, WaitForMemoryThatOthersHold) {
  const JobRecord record = NewJobRecord(Text(EndlessJob(1)).As<v1::JobSpec>()).value();
  Served served({.memory_limit_bytes = 1.5 * PeakBytes(*StoredPlan(record), TaskWindow(2))});
  const std::string first = served.Create(EndlessJob(1));
  const std::string second = served.Create(EndlessJob(2));
  const std::string third = served.Create(EndlessJob(3));
  const std::string fourth = served.Create(EndlessJob(4));
  EXPECT_EQ(served.Get(second).state(), v1::Job::STATE_QUEUED);
  EXPECT_EQ(served.Cancel(second).state(), v1::Job::STATE_CANCELLED);
  EXPECT_EQ(served.Cancel(first).state(), v1::Job::STATE_CANCELLED);
  EXPECT_EQ(served.Get(third).state(), v1::Job::STATE_RUNNING);
  EXPECT_EQ(served.Get(fourth).state(), v1::Job::STATE_QUEUED);
  EXPECT_TRUE(served.server->HasActiveJobs());
  EXPECT_THAT(served.Stop(), ElementsAre(third, fourth));
}

TEST(Jobs, AreCancelledAlsoWhileTheyTakeANewBudget) {
  Served served;
  const std::string id = served.Create(EndlessJob(1));
  for (int round = 1; round <= 20; ++round) {
    served.Resume(id);
    auto change = std::async(std::launch::async, [&] {
      return served.Resume(id, absl::StrCat("budget {seconds: ", 1000 + round, "}"));
    });
    std::this_thread::sleep_for(std::chrono::microseconds(200 * round));
    EXPECT_EQ(served.Cancel(id).state(), v1::Job::STATE_CANCELLED);
    EXPECT_EQ(change.get().spec().budget().seconds(), 1000 + round);
  }
}

// Jobs of random sizes come and go. However many follow it, a job has started by the time that all
// those before it have ended, and memory is never promised twice.
TEST(Jobs, NeverWaitForLaterOnes) {
  std::minstd_rand random(1);
  std::vector<MemoryClaim> jobs;
  int passes = 0;
  for (int step = 0; step < 20000; ++step) {
    if (jobs.size() < 12 && random() % 2 == 0) {
      jobs.push_back({static_cast<double>(random() % (random() % 4 == 0 ? 101 : 15)), false});
    } else if (!jobs.empty()) {
      const auto ending = jobs.begin() + random() % jobs.size();
      if (ending->running) jobs.erase(ending);
    }
    for (size_t place : JobsToStart(jobs, 100)) {
      jobs[place].running = true;
      passes += place > 0 && !jobs[place - 1].running;
    }
    double held = 0;
    for (const MemoryClaim& job : jobs) held += job.running ? job.bytes : 0;
    ASSERT_LE(held, 100);
    ASSERT_TRUE(jobs.empty() || jobs.front().running);
  }
  EXPECT_GT(passes, 100) << "small jobs still use the room that is left";
}

TEST(Jobs, ThatWereInterruptedResumeAtStartOnlyIfAsked) {
  Served served;
  const std::string cancelled = served.Create(EndlessJob(1));
  served.Cancel(cancelled);
  const std::string id = served.Create(EndlessJob(2));
  const v1::Job seen = served.Await(id, HasTours);
  served.Stop();
  served.Start();
  EXPECT_EQ(served.Get(id).state(), v1::Job::STATE_INTERRUPTED);
  EXPECT_GE(served.Get(id).tours(), seen.tours());
  EXPECT_FALSE(served.server->HasActiveJobs());

  served.Stop();
  served.options.resume_interrupted_jobs = true;
  served.Start();
  EXPECT_EQ(served.Get(id).state(), v1::Job::STATE_RUNNING);
  EXPECT_EQ(served.Get(cancelled).state(), v1::Job::STATE_CANCELLED);
}

TEST(Jobs, GoWithTheirModelButNotWhileTheyRun) {
  Served served;
  served.RunToSuccess("model {name: 'localisation'} length: 4 method: METHOD_ENUMERATION");
  const std::string kept = served.HistogramBits("model {name: 'localisation'}", 4);
  const std::string id = served.Create(EndlessJob(1));
  served.Await(id, HasTours);
  EXPECT_TRUE(Refused(served.Call(&Stub::DeleteModel, kPulled).status(),
                      absl::StatusCode::kFailedPrecondition, "cancel it first"));
  served.Cancel(id);
  served.Ask(kPulled + "lengths: 12");
  EXPECT_EQ(served.Call(&Stub::DeleteModel, kPulled)->deleted_jobs(), 1);
  EXPECT_TRUE(absl::IsNotFound(served.Call(&Stub::Query, kPulled + "lengths: 12").status()));

  served.Stop();
  served.Start();
  EXPECT_EQ(served.Call(&Stub::ListJobs, "")->jobs_size(), 1);
  EXPECT_EQ(served.HistogramBits("model {name: 'localisation'}", 4), kept);
  EXPECT_EQ(served.Create(EndlessJob(1)), "3") << "the stream is free again, and the id is not";
}

}  // namespace
}  // namespace permea::server
