// Each file of a store with a flipped bit, a blank sector, a cut end, no content or no existence.
#include <iostream>
#include <random>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "gmock/gmock.h"
#include "server/store/repair.h"
#include "tests/end_to_end/terminal.h"
#include "tests/faults/disk.h"
#include "tests/faults/host.h"

namespace permea::server {
namespace {

constexpr std::array<const char*, 3> kModels = {"localisation", "pulled-bisolvent", "full"};

struct Injury {
  std::string name;
  std::optional<std::string> bytes;  // none: the file is removed
};

std::vector<Injury> InjuriesTo(const std::string& bytes, std::mt19937& random) {
  std::vector<Injury> injuries = {{"removed"}};
  if (bytes.empty()) return injuries;
  injuries.push_back({"emptied", ""});
  for (int round = 0; round < Effort(1, 12); ++round) {
    // The end of a file is where its structure and its latest news are.
    for (size_t span : {bytes.size(), std::min<size_t>(bytes.size(), 60)}) {
      const size_t place = bytes.size() - 1 - random() % span;
      std::string flipped = bytes;
      flipped[place] = static_cast<char>(flipped[place] ^ 1 << random() % 8);
      injuries.push_back({absl::StrCat("flipped at ", place), flipped});
      injuries.push_back({absl::StrCat("cut at ", place), bytes.substr(0, place)});
    }
    const size_t sector = random() % bytes.size() / 512 * 512;
    std::string blanked = bytes;
    std::fill_n(blanked.begin() + sector, std::min<size_t>(512, bytes.size() - sector), '\0');
    injuries.push_back({absl::StrCat("blanked at ", sector), blanked});
  }
  return injuries;
}

absl::StatusOr<std::string> HistogramOf(const Host& host, const std::string& model, int length) {
  const auto chunks = host.Call(&Host::Stub::ReadHistogram,
                                absl::StrCat("model {name: '", model, "'} length: ", length));
  if (!chunks.ok()) return chunks.status();
  return chunks->at(0).SerializeAsString();
}

class Damage : public testing::Test {
 protected:
  // One job for each of kModels, with enough writes for the records to have been merged once.
  Damage() {
    const ScratchFolder folder;
    std::unique_ptr<Host> host = Host::Open(folder.path()).value();
    for (const char* model : kModels) host->RunToSuccess(SmallJob(model, 100));
    for (int tours = 200; tours <= 700; tours += 100) {
      host->Resume("1", absl::StrCat("budget {tours: ", tours, "}"));
      host->Await("1");
    }
    for (const char* model : kModels) {
      for (int length = 1; length <= 6; ++length) {
        histograms_[{model, length}] = HistogramOf(*host, model, length).value();
      }
    }
    contents_ = host->Contents();
    host.reset();
    sound_ = ImageOf(folder.path());
  }

  // Every answer is right, or is refused where the check says so. Returns the job that is damaged.
  std::string ExpectRightAnswers(const Host& host, const std::string& file) {
    const auto checks = host.Call(&Host::Stub::CheckStore, "").value();
    EXPECT_EQ(checks.size(), kModels.size());
    std::string damaged;
    for (const v1::CheckStoreResponse& check : checks) {
      const std::string& model = check.job().spec().model().name();
      EXPECT_EQ(check.job().state(), v1::Job::STATE_SUCCEEDED);
      std::vector<int> refused;
      for (int length = 1; length <= 6; ++length) {
        const absl::StatusOr<std::string> histogram = HistogramOf(host, model, length);
        if (histogram.ok()) {
          EXPECT_TRUE(*histogram == histograms_.at({model, length}));
        } else {
          EXPECT_TRUE(Refused(histogram.status(), absl::StatusCode::kDataLoss, file));
          refused.push_back(length);
        }
      }
      EXPECT_THAT(check.damaged_lengths(), testing::ElementsAreArray(refused));
      if (check.damage().empty()) continue;
      EXPECT_THAT(check.damage(), testing::HasSubstr(file));
      EXPECT_EQ(std::exchange(damaged, check.job().id()), "");
    }
    return damaged;
  }

  // Returns how the store took it.
  std::string Suffer(const std::string& name, const Injury& injury) {
    Image image = sound_;
    image[name] = injury.bytes;
    if (!injury.bytes.has_value()) image.erase(name);
    const std::string file = name.substr(name.rfind('/') + 1);
    const ScratchFolder folder;
    WriteImage(image, folder.path());
    const absl::StatusOr<std::unique_ptr<Host>> host = Host::Open(folder.path());
    if (host.ok()) {
      const std::string damaged = ExpectRightAnswers(**host, file);
      if (!damaged.empty()) ExpectOthersToGoOn(**host, damaged);
      return damaged.empty() ? "harmless" : "one job damaged";
    }
    EXPECT_THAT(host.status().message(), testing::HasSubstr(file));
    EXPECT_TRUE(ImageOf(folder.path()) == image);
    if (absl::StrContains(host.status().message(), "newer Permea")) return "taken for newer";
    EXPECT_EQ(RepairStore(folder.path()).value().recovered_jobs, 3);
    EXPECT_EQ(Host::Open(folder.path()).value()->Contents(), contents_);
    return "refused and repaired";
  }

  static void ExpectOthersToGoOn(const Host& host, const std::string& damaged) {
    for (const std::string id : {"1", "2", "3"}) {
      if (id == damaged) continue;
      host.Resume(id, "budget {tours: 800}");
      const v1::Job job = host.Await(id);
      EXPECT_EQ(job.tours(), 800) << job.failure();
    }
    EXPECT_TRUE(host.Delete(damaged).ok());
    EXPECT_THAT(host.Contents(), testing::Not(testing::HasSubstr("damaged")));
  }

  Image sound_;
  std::string contents_;
  std::map<std::pair<std::string, int>, std::string> histograms_;
};

TEST_F(Damage, ToAnyFileIsNamedOrHarmlessAndNeverGivesAWrongAnswer) {
  std::mt19937 random(1);
  std::map<std::string, int> outcomes;
  for (const auto& [name, bytes] : sound_) {
    if (!bytes.has_value()) continue;
    for (const Injury& injury : InjuriesTo(*bytes, random)) {
      SCOPED_TRACE(name + " " + injury.name);
      ++outcomes[Suffer(name, injury)];
      ASSERT_FALSE(HasFailure());
    }
  }
  EXPECT_GT(outcomes["one job damaged"], 20);
  EXPECT_GT(outcomes["refused and repaired"], 20);
  for (const auto& [outcome, count] : outcomes) std::cout << outcome << ": " << count << "\n";
}

class DamagedStore : public Terminal {
 protected:
  DamagedStore() {
    Json("permea run localisation --length 6 --tours 100");
    Json("permea run pulled-localised --length 24 --tours 3000");
  }
  void TearDown() override {}

  // The largest file whose name has this in it.
  std::filesystem::path Largest(const std::string& part) const {
    std::filesystem::path largest;
    for (const auto& file : std::filesystem::directory_iterator(folder_ / "permea-data/rocksdb")) {
      if (!absl::StrContains(file.path().filename().string(), part)) continue;
      if (largest.empty() || file.file_size() > file_size(largest)) largest = file;
    }
    return largest;
  }
};

TEST_F(DamagedStore, SaysWhichLengthsOfWhichJobAreLostAndABackupBringsThemBack) {
  const std::string query = "permea query pulled-localised --length 1,24";
  const std::vector<Record> answers = Json(query).Records();
  Json("permea backup --output all.permea");
  EXPECT_EQ(Run("permea check").status, 0);
  const std::filesystem::path table = Largest(".sst");
  std::fstream(table).seekp(static_cast<int>(0.95 * file_size(table))) << "damage";

  const Outcome check = Run("permea check --format json");
  EXPECT_EQ(check.status, 1);
  EXPECT_EQ(check.Records().at(0).fields.at("sound"), "true");
  EXPECT_EQ(check.Records().at(1).Text("damaged_lengths"), "24");
  EXPECT_THAT(Run("permea check").output,
              testing::AllOf(testing::HasSubstr(table.filename().string()),
                             testing::HasSubstr("pulled-localised")));
  EXPECT_EQ(Run(query).status, 1);
  EXPECT_TRUE(Json("permea query pulled-localised --length 1").Records().at(0) == answers[0]);
  EXPECT_THAT(Run("permea resume 2 --tours 4000").errors, testing::HasSubstr("damaged file"));
  EXPECT_THAT(Run("permea backup --output all.permea").errors, testing::HasSubstr("damaged file"));

  EXPECT_EQ(Run("permea delete --job 2").status, 2);
  Json("permea delete --job 2 --yes");
  Json("permea import all.permea");
  EXPECT_TRUE(Json(query).Records() == answers);
  EXPECT_EQ(Run("permea check").status, 0);
}

TEST_F(DamagedStore, WithACutManifestIsRefusedAndItsRepairNamesWhatIsLost) {
  const std::vector<Record> answers = Json("permea query localisation").Records();
  const std::filesystem::path manifest = Largest("MANIFEST");
  resize_file(manifest, file_size(manifest) - 1);
  const Outcome refused = Run("permea jobs");
  EXPECT_EQ(refused.status, 1);
  EXPECT_THAT(refused.errors, testing::HasSubstr(manifest.filename().string()));

  std::filesystem::remove(Largest(".sst"));
  const Outcome repair = Run("permea repair");
  EXPECT_THAT(repair.errors, testing::HasSubstr("Rebuilt the store"));
  EXPECT_TRUE(Json("permea query localisation").Records() == answers);
  EXPECT_EQ(Run("permea query pulled-localised").status, 1);
  EXPECT_EQ(Json("permea enumerate full --length 2").OneRecord().Text("id"), "3");
}

TEST_F(DamagedStore, IsFoundOutWhileItIsServed) {
  std::filesystem::rename(folder_ / "permea-data", folder_ / "served");
  const std::string place = " --server " + StartServer();
  EXPECT_THAT(Run("permea repair --data served").errors, testing::HasSubstr("another Permea"));
  std::filesystem::remove(folder_ / "served/rocksdb/CURRENT");
  const Outcome check = Run("permea check" + place);
  EXPECT_EQ(check.status, 1);
  EXPECT_THAT(check.output, testing::HasSubstr("CURRENT"));
  Json("permea backup --output all.permea" + place);
}

}  // namespace
}  // namespace permea::server
