// The flags that name a model and ask about it, and their proto form.
#ifndef PERMEA_CLIENT_CLI_FLAGS_MODEL_FLAGS_H_
#define PERMEA_CLIENT_CLI_FLAGS_MODEL_FLAGS_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "client/cli/input/command.h"
#include "client/cli/output/rows.h"
#include "permea/v1/model.pb.h"

namespace permea::cli {

// The length that stands for the limit of infinite walks.
inline constexpr int kInfiniteLength = -1;

// Returns a command's own flags, after those that name a model.
std::vector<Flag> WithModelFlags(const std::vector<Flag>& own);
// Returns the same, followed by --job and the weights.
std::vector<Flag> WithQuestionFlags(std::vector<Flag> own);
// Names a model by one of its jobs, for FindModel().
Flag ModelOfJobFlag();

// Returns whether any of the flags of a model is given.
bool NamesAModel(const Arguments& arguments);
// --height is part of a polymer's name. With the paper's models it belongs to a query, and a
// command that makes none passes it on in the name, where the service refuses it.
enum class HeightUse { kInQuery, kInName };
absl::StatusOr<v1::ModelSpec> ReadModel(const Arguments& arguments,
                                        HeightUse height = HeightUse::kInQuery);
// Does the same, but needs no preset: the name may be empty, or have only options.
absl::StatusOr<v1::ModelSpec> ReadPartialModel(const Arguments& arguments, HeightUse height);
// Makes the arguments name a model that the service has returned, in place of what they named.
void SetModel(const v1::ModelSpec& model, Arguments& arguments);
absl::StatusOr<v1::HeightRule> ReadHeightRule(const Arguments& arguments);
// Returns the rule as --height takes it.
std::string HeightRuleText(v1::HeightRule rule);
// Returns the flags that name this model.
std::vector<std::string> ModelWords(const v1::ModelSpec& model);
// Returns the fewest of those for a model that the service has returned, quoted for a shell, as in
// "full --fix w=6".
std::string ShellName(const v1::ModelSpec& model);

// Parses a number of steps, or "inf".
absl::StatusOr<int> ParseLength(const std::string& text);
std::string LengthText(int length);
// Writes ascending numbers as runs FIRST-LAST, or FIRST-LAST/STEP: "1-32,40-128/8".
std::string RunsText(absl::Span<const int> numbers);

// Returns the fixed weights as --fix takes them, such as "w=6,y=1".
std::string FixedWeightsText(const v1::ModelSpec& model);

// Returns a title for a table: the name, and what sets it apart from the plain model, as in
// "full w=6 d=3 k=2". The service takes it as a name.
std::string ShortTitle(const v1::ModelSpec& model);

}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_FLAGS_MODEL_FLAGS_H_
