// A store and a backup of each format there has been, as scripts/make-fixture left them.
#include <cmath>

#include "absl/strings/str_cat.h"
#include "server/store/data_directory.h"
#include "tests/end_to_end/terminal.h"

namespace permea::server {
namespace {

// The format, and whether the store is restored from the backup.
class OldFormat : public Terminal, public testing::WithParamInterface<std::tuple<int, bool>> {
 protected:
  void SetUp() override {
    const auto [format, restored] = GetParam();
    std::filesystem::copy(absl::StrCat(PERMEA_FIXTURES, "/format-", format), folder_.path(),
                          std::filesystem::copy_options::recursive);
    if (restored) {
      Json("permea restore backup.permea");
    } else {
      std::filesystem::rename(folder_ / "store", folder_ / "permea-data");
    }
  }

  // Later versions may add fields, and may round differently.
  void ExpectAsRecorded(const std::string& command, const std::string& file) const {
    const std::vector<Record> recorded = Outcome{.output = folder_.Read(file)}.Records();
    const std::vector<Record> present = Json(command).Records();
    ASSERT_FALSE(recorded.empty());
    ASSERT_EQ(present.size(), recorded.size());
    for (size_t row = 0; row < recorded.size(); ++row) {
      for (const auto& [name, text] : recorded[row].fields) {
        if (name == "reason" || present[row].fields.at(name) == text) continue;
        const double number = recorded[row].Number(name);
        EXPECT_NEAR(present[row].Number(name), number, 1e-9 * (1 + std::abs(number))) << name;
      }
    }
  }
};

TEST_P(OldFormat, HasItsJobsAndAnswersAndTakesMoreWork) {
  EXPECT_EQ(Run("permea check").status, 0);
  ExpectAsRecorded("permea jobs", "jobs.json");
  ExpectAsRecorded("permea query full --length 1,2,3,4,5,6 -b 0.5 -w 2 -y 3", "full.json");
  ExpectAsRecorded("permea query pulled-localised --length 4,8 -w 2 -y 3", "pulled-localised.json");
  ExpectAsRecorded("permea query localised-bisolvent --fix w=2 --length 4,8 -b 3", "fixed.json");

  // There are 780 walks of 6 steps on the square lattice, and 5916 of 8 (OEIS A001411).
  EXPECT_NEAR(Json("permea query full --length 6").Records().at(0).Number("log_z"), std::log(780),
              1e-12);
  EXPECT_EQ(Json("permea resume 2 --tours 20000").OneRecord().Number("tours"), 20000);
  const Record sampled = Json("permea query pulled-localised --length 8").Records().at(0);
  EXPECT_NEAR(sampled.Number("log_z"), std::log(5916), 5 * sampled.Number("log_z_error"));
  EXPECT_LT(sampled.Number("log_z_error"), 0.002);
  const double tours = Json("permea jobs").Records().back().Number("tours");
  const std::string more = absl::StrCat(static_cast<uint64_t>(tours) + 100);
  EXPECT_EQ(Json("permea resume 6 --tours " + more).OneRecord().Number("tours"), tours + 100);
  EXPECT_EQ(Json("permea enumerate full --length 2").OneRecord().Text("id"), "7");
}

INSTANTIATE_TEST_SUITE_P(Each, OldFormat,
                         testing::Combine(testing::Range(1, kStoreFormat + 1), testing::Bool()));

}  // namespace
}  // namespace permea::server
