// Numbers, times and commands as people read them.
#ifndef PERMEA_CLIENT_CLI_OUTPUT_TEXT_H_
#define PERMEA_CLIENT_CLI_OUTPUT_TEXT_H_

#include <string>
#include <string_view>
#include <vector>

namespace permea::cli {

struct Measurement {
  double value = 0;
  double error = 0;  // one standard error; 0 when exact
};

// Returns a text such as "126.005(2)": the value, and its error in units of the last digit. The
// error has one digit, or two if the first is 1. An exact value has no brackets. At most ten digits
// are shown, and an error too small to reach them is "(0)".
std::string ConciseText(Measurement measurement);

// Returns the shortest text that reads back as the same double.
std::string ExactText(double number);
void AppendExactText(double number, std::string& text);

// Returns a text such as "42s", "3m05s" or "2h07m".
std::string DurationText(double seconds);

// Returns a word as a POSIX shell must be given it.
std::string ShellWord(const std::string& word);

// Returns the length of the valid UTF-8 sequence that `text` starts with, or 0.
size_t Utf8Length(std::string_view text);

// Returns one line of plain text: a control character becomes a space, and what is not UTF-8
// becomes U+FFFD.
std::string OnOneLine(std::string_view text);

// Makes "2, 3 or 4", with line breaks where a flag's help needs them.
std::string Alternatives(const std::vector<std::string>& names);

}  // namespace permea::cli

#endif  // PERMEA_CLIENT_CLI_OUTPUT_TEXT_H_
