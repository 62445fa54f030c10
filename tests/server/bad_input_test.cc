// Each wrong request gets its code and names its cause, and none changes the store.
#include "tests/server/served.h"

namespace permea::server {
namespace {

constexpr absl::StatusCode kInvalid = absl::StatusCode::kInvalidArgument;
constexpr absl::StatusCode kMissing = absl::StatusCode::kNotFound;

struct BadRequest {
  std::string request;
  std::string words;
  absl::StatusCode code = kInvalid;
};

class BadInput : public testing::Test {
 protected:
  using Stub = Caller::Stub;

  BadInput() {
    served_.RunToSuccess("model {name: 'pulled-localised'} length: 6 method: METHOD_ENUMERATION");
    served_.RunToSuccess(
        "model {name: 'localised-bisolvent' fixed {key: 'w' value: 6}} length: 16 "
        "kept_lengths: [1, 2, 3, 4, 6, 8, 10, 12] budget {tours: 10}");
    before_ = Contents();
  }

  ~BadInput() override {
    EXPECT_EQ(Contents(), before_);
    served_.Stop();
    served_.Start();
    EXPECT_EQ(Contents(), before_);
  }

  template <typename Method>
  void ExpectRefusals(Method method, const std::vector<BadRequest>& cases,
                      const std::string& before = "", const std::string& after = "") {
    for (const BadRequest& bad : cases) {
      std::string request = before;
      request.append(bad.request).append(after);
      EXPECT_TRUE(Refused(served_.Call(method, request).status(), bad.code, bad.words)) << request;
    }
  }

 private:
  std::string Contents() const {
    return served_.Call(&Stub::ListJobs, "")->DebugString() +
           served_.HistogramBits("model {name: 'pulled-localised'}", 6);
  }

  Served served_{{.memory_limit_bytes = 4e9}};
  std::string before_;
};

TEST_F(BadInput, ToJobs) {
  ExpectRefusals(&Stub::CreateJob,
                 {{"", "unknown model"},
                  {"name: 'ful'", "use one of full"},
                  {"name: 'directed'", "solved exactly"},
                  {"name: 'full' dimension: 5", "use 2, 3 or 4"},
                  {"name: 'full' dimension: 3 interface_dimension: 1", "no height"},
                  {"name: 'full' fixed {key: 'w' value: -1}", "not a valid weight"},
                  {"name: 'localisation' fixed {key: 'y' value: 2}", "omits the weight y"}},
                 "spec {length: 8 budget {tours: 1} model {", "}}");
  ExpectRefusals(
      &Stub::CreateJob,
      {{"length: 8", "no budget"},
       {"length: 8 budget {tours: 0}", "at least 1"},
       {"length: 8 budget {seconds: -1}", "above 0"},
       {"length: 8 budget {seconds: inf}", "finite"},
       {"length: 8 budget {precision: nan}", "above 0"},
       {"length: 0 budget {tours: 1}", "length"},
       {"length: 2000000000 budget {tours: 1}", "length"},
       {"length: 8 budget {tours: 1} kept_lengths: 9", "9"},
       {"length: 8 budget {tours: 1} threads: -1", "threads"},
       {"length: 8 budget {tours: 1} method: 7", "no method 7"},
       {"length: 8 budget {tours: 1} focus {key: 'w' value {low: 2 high: 1}}", "lower end first"},
       {"length: 8 budget {tours: 1} focus {key: 'q' value {low: 1 high: 2}}", "no weight"},
       {"length: 8 method: METHOD_ENUMERATION seed: 1", "leave out"},
       {"length: 100 method: METHOD_ENUMERATION", "100"},
       {"length: 2000 budget {tours: 1}", "GiB", absl::StatusCode::kResourceExhausted}},
      "spec {model {name: 'full'} ", "}");
  ExpectRefusals(&Stub::CreateJob,
                 {{"request_id: '" + std::string(129, 'r') + "'", "128 bytes"},
                  {"spec {model {name: 'pulled-localised'} length: 6 method: METHOD_ENUMERATION}",
                   "job 1 is the same", absl::StatusCode::kAlreadyExists}});

  const std::vector<BadRequest> ids = {{"", "names no job"},
                                       {"id: '3'", "no job \"3\"", kMissing},
                                       {"id: '\\033[2J'", "\\033[2J", kMissing}};
  ExpectRefusals(&Stub::GetJob, ids);
  ExpectRefusals(&Stub::WatchJob, ids);
  ExpectRefusals(&Stub::CancelJob, ids);
  ExpectRefusals(&Stub::ResumeJob, ids);
  ExpectRefusals(&Stub::ResumeJob, {{"id: '1' budget {tours: 5}", "without a budget"},
                                    {"id: '2' budget {seconds: 0}", "above 0"},
                                    {"id: '2' budget {tours: 99} threads: -2", "threads"}});

  const std::vector<BadRequest> pages = {{"page_size: -1", "1 to 1000"},
                                         {"page_token: 'junk'", "page token"}};
  ExpectRefusals(&Stub::ListJobs, pages);
  ExpectRefusals(&Stub::ListModels, pages);
}

TEST_F(BadInput, ToQueries) {
  ExpectRefusals(
      &Stub::Query,
      {{"", "names no length"},
       {"lengths: 0", "from 1 up"},
       {"lengths: -1", "only directed"},
       {"lengths: [6, 7]", "ask for one of 1 to 6,", kMissing},
       {"lengths: 6 weights {name: 'w' values: [1, -1]}", "w = -1 is not a valid weight"},
       {"lengths: 6 weights {name: 'w' values: nan}", "not a valid weight"},
       {"lengths: 6 weights {name: 'w' values: inf}", "not a valid weight"},
       {"lengths: 6 weights {name: 'y' values: 0}", "1e-6 to 1e6"},
       {"lengths: 6 weights {name: 'b' values: 2}", "omits the weight b"},
       {"lengths: 6 weights {name: 'a' values: 2}", "only directed"},
       {"lengths: 6 weights {name: 'z' values: 2}", "no weight \"z\""},
       {"lengths: 6 weights {name: 'w'}", "no values"},
       {"lengths: 6 weights {name: 'w' values: 1} weights {name: 'w' values: 2}", "twice"},
       {"lengths: 6 shape: SHAPE_LIST weights {name: 'w' values: [1, 2]} "
        "weights {name: 'y' values: 1}",
        "one value for each point"},
       {"lengths: 6 shape: 9", "no shape"},
       {"lengths: 6 height_rule: HEIGHT_RULE_SIGNED", "use the model full"},
       {"lengths: 6 height_rule: 9", "no height rule"}},
      "model {name: 'pulled-localised'} ");
  ExpectRefusals(&Stub::Query,
                 {{"lengths: 5", "1 to 4, 6 to 12 in steps of 2, 16,", kMissing},
                  {"lengths: 16 weights {name: 'w' values: 5}", "during the run"}},
                 "model {name: 'localised-bisolvent' fixed {key: 'w' value: 6}} ");
  ExpectRefusals(&Stub::Query,
                 {{"lengths: [4, 0]", "length"},
                  {"lengths: -2", "length"},
                  {"lengths: 2000000000", "length"},
                  {"lengths: 4 weights {name: 'a' values: 0}", "a = 0"},
                  {"lengths: 4 height_rule: HEIGHT_RULE_SIGNED", "above only"}},
                 "model {name: 'directed'} ");
  ExpectRefusals(&Stub::Query, {{"model {name: 'full'} lengths: 4", "run a job first", kMissing},
                                {"model {name: 'full'} lengths: 0", "from 1 up"},
                                {"model {name: 'fool'} lengths: 4", "unknown model"}});
  ExpectRefusals(&Stub::ReadHistogram,
                 {{"model {name: 'pulled-localised'} length: 7", "was not kept", kMissing},
                  {"model {name: 'pulled-localised'}", "from 1 up"},
                  {"model {name: 'directed'} length: 4", "no histograms"}});
  ExpectRefusals(&Stub::GetModel, {{"name: 'full'", "run a job", kMissing}, {"", "unknown model"}});
  ExpectRefusals(&Stub::DeleteModel,
                 {{"model {name: 'full'}", "nothing of full", kMissing}, {"", "unknown model"}});
  ExpectRefusals(&Stub::TraceDirectedBoundaries,
                 {{"", "no weight"},
                  {"vertical {name: 'w' low: 1 high: 2}", "different"},
                  {"vertical {name: 'b' low: 2 high: 2}", "low end"},
                  {"vertical {name: 'b' low: 0 high: 2 logarithmic: true}", "logarithmic"},
                  {"vertical {name: 'b' low: 1 high: nan}", "not a valid weight"},
                  {"vertical {name: 'b' low: 1 high: 2} weights {key: 'b' value: 1}", "twice"},
                  {"vertical {name: 'b' low: 1 high: 2} weights {key: 'y' value: -1}", "y = -1"}},
                 "horizontal {name: 'w' low: 1 high: 2} ");
}

}  // namespace
}  // namespace permea::server
