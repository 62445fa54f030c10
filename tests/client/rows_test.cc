#include "client/cli/output/rows.h"

#include <cmath>
#include <filesystem>

#include "gtest/gtest.h"
#include "tests/scratch_folder.h"

namespace permea::cli {
namespace {

const std::vector<Field>& ExampleFields() {
  static const auto* fields = new std::vector<Field>{{"w", Field::Kind::kKey},
                                                     {"log_z", Field::Kind::kMeasured},
                                                     {"density_m", Field::Kind::kMeasured},
                                                     {"reason", Field::Kind::kRemark}};
  return *fields;
}

class Rows : public ::testing::Test {
 protected:
  std::string Encoded(Format format, const std::vector<Row>& rows) {
    EXPECT_TRUE(WriteRows(format, ExampleFields(), rows, file_->sink()).ok());
    return Committed();
  }
  std::string Committed() {
    EXPECT_TRUE(file_->Commit().ok());
    return folder_.Read("rows");
  }

  ScratchFolder folder_;
  std::unique_ptr<WholeFile> file_ = *WholeFile::Create(folder_ / "rows");
};

TEST_F(Rows, JsonHasFullPrecisionAndNoNan) {
  EXPECT_EQ(Encoded(Format::kJson, {{0.1 + 0.2, Measurement{NAN, INFINITY}, Cell(),
                                     std::string("\"λ\"\\\n\xff")}}),
            "[\n"
            R"({"w": 0.30000000000000004, "log_z": null, "log_z_error": null, "density_m": null, )"
            R"("density_m_error": null, "reason": "\"λ\"\\\n�"})"
            "\n]\n");
}

TEST_F(Rows, EmptyJsonIsAnArray) { EXPECT_EQ(Encoded(Format::kJson, {}), "[]\n"); }

TEST_F(Rows, CsvTextStaysText) {
  EXPECT_EQ(Encoded(Format::kCsv, {{-1.5, Measurement{2, 0}, Cell(), std::string("=1+1, \"so\"")}}),
            "w,log_z,log_z_error,density_m,density_m_error,reason\n"
            "-1.5,2,0,,,\"'=1+1, \"\"so\"\"\"\n");
}

TEST_F(Rows, ANarrowTableRepeatsKeysAndMarks) {
  const std::unique_ptr<RowWriter> table = CreateTable(ExampleFields(), file_->sink(), 25);
  ASSERT_TRUE(
      table->Add({1.0, Measurement{126.005, 0.002}, Measurement{0.5, 0}, std::string()}).ok());
  ASSERT_TRUE(table
                  ->Add({20.0, Measurement{300, 4}, Measurement{0.9, 0.2},
                         std::string("too few samples carry the answer")})
                  .ok());
  ASSERT_TRUE(table->Finish().ok());
  EXPECT_EQ(Committed(),
            " w       log_z  reason\n"
            " 1  126.005(2)\n"
            "20      300(4)  [1]\n"
            "\n"
            " w  density_m  reason\n"
            " 1        0.5\n"
            "20     0.9(2)  [1]\n"
            "\n"
            "[1] too few samples carry\n"
            "    the answer\n");
}

TEST_F(Rows, AnAbandonedFileLeavesNothing) {
  ASSERT_TRUE(file_->sink().Write("half").ok());
  file_.reset();
  EXPECT_TRUE(std::filesystem::is_empty(folder_.path()));
}

}  // namespace
}  // namespace permea::cli
