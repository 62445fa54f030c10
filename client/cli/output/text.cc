#include "client/cli/output/text.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdint>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"

namespace permea::cli {
namespace {

constexpr int kMostDigits = 10;

int LeadingPlace(double number) { return static_cast<int>(std::floor(std::log10(number))); }

// Rounds the number to units of 10^place. A long double has the range for the places of all
// doubles.
int64_t InUnits(double number, int place) { return std::llround(number / std::pow(10.0L, place)); }

std::string WithDecimals(std::string digits, int decimals) {
  if (decimals == 0) return digits;
  digits.insert(0, std::max(0, decimals + 1 - static_cast<int>(digits.size())), '0');
  return digits.insert(digits.size() - decimals, ".");
}

}  // namespace

std::string ConciseText(Measurement measurement) {
  const double value = measurement.value + 0.0;  // no negative zero
  if (!(measurement.error > 0) || !std::isfinite(measurement.error) || !std::isfinite(value)) {
    return absl::StrFormat("%.*g", kMostDigits, value);
  }
  int place = LeadingPlace(measurement.error) - 1;
  if (InUnits(measurement.error, place) >= 20) ++place;
  if (value != 0) place = std::max(place, LeadingPlace(std::abs(value)) + 1 - kMostDigits);

  const int64_t units = InUnits(std::abs(value), place);
  const int64_t error = InUnits(measurement.error, place);
  const char* sign = value < 0 && units != 0 ? "-" : "";
  const int decimals = static_cast<int>(absl::StrCat(std::max(units, error)).size()) - 1;
  const int exponent = place + decimals;
  if (exponent < -4 || (place > 0 && exponent > 5)) {
    return absl::StrFormat("%s%s(%d)e%+03d", sign, WithDecimals(absl::StrCat(units), decimals),
                           error, exponent);
  }
  const int64_t scale = std::llround(std::pow(10, std::max(place, 0)));
  return absl::StrCat(sign, WithDecimals(absl::StrCat(units * scale), std::max(-place, 0)), "(",
                      error * scale, ")");
}

void AppendExactText(double number, std::string& text) {
  std::array<char, 32> digits;
  text.append(digits.begin(), std::to_chars(digits.begin(), digits.end(), number).ptr);
}

std::string ExactText(double number) {
  std::string text;
  AppendExactText(number, text);
  return text;
}

std::string DurationText(double seconds) {
  const int64_t whole = std::llround(std::clamp(seconds, 0.0, 1e15));
  if (whole < 60) return absl::StrCat(whole, "s");
  if (whole < 3600) return absl::StrFormat("%dm%02ds", whole / 60, whole % 60);
  return absl::StrFormat("%dh%02dm", whole / 3600, whole / 60 % 60);
}

std::string ShellWord(const std::string& word) {
  const auto plain = [](char c) {
    return absl::ascii_isalnum(c) || absl::StrContains("_-./:,=@+", c);
  };
  if (!word.empty() && std::all_of(word.begin(), word.end(), plain)) return word;
  return absl::StrCat("'", absl::StrReplaceAll(word, {{"'", R"('\'')"}}), "'");
}

size_t Utf8Length(std::string_view text) {
  const auto byte = [&](size_t i) { return i < text.size() ? static_cast<uint8_t>(text[i]) : 0; };
  const int lead = byte(0);
  if (lead < 0x80) return 1;
  if (lead < 0xC2 || lead > 0xF4) return 0;
  const size_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  const int lowest = lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;
  const int highest = lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF;
  if (byte(1) < lowest || byte(1) > highest) return 0;
  for (size_t i = 2; i < length; ++i) {
    if ((byte(i) & 0xC0) != 0x80) return 0;
  }
  return length;
}

std::string OnOneLine(std::string_view text) {
  std::string line;
  while (!text.empty()) {
    const std::string_view character = text.substr(0, Utf8Length(text));
    // Terminals also obey the controls from U+0080 to U+009F.
    const bool control =
        absl::ascii_iscntrl(text[0]) || (character >= "\u0080" && character < "\u00A0");
    line += character.empty() ? "\uFFFD" : control ? " " : character;
    text.remove_prefix(std::max<size_t>(character.size(), 1));
  }
  return line;
}

std::string Alternatives(const std::vector<std::string>& names) {
  constexpr size_t kHelpColumns = 46;
  std::string text;
  size_t line_start = 0;
  for (size_t i = 0; i < names.size(); ++i) {
    if (i > 0) text += i + 1 < names.size() ? ", " : " or ";
    if (text.size() - line_start + names[i].size() > kHelpColumns) {
      text.back() = '\n';
      line_start = text.size();
    }
    text += names[i];
  }
  return text;
}

}  // namespace permea::cli
