#include "client/cli/input/values.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <limits>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "absl/time/time.h"
#include "core/base/status_macros.h"

namespace permea::cli {
namespace {

constexpr size_t kLongestQuote = 200;

absl::Status Expected(const std::string& text, const std::string& form) {
  return absl::InvalidArgumentError(absl::StrCat(Quoted(text), " is not ", form));
}

template <typename Number>
std::optional<Number> ReadWhole(const std::string& text) {
  absl::string_view digits = absl::StripAsciiWhitespace(text);
  if (absl::ConsumePrefix(&digits, "+") && absl::StartsWith(digits, "-")) return std::nullopt;
  Number number{};
  const auto [end, error] = std::from_chars(digits.begin(), digits.end(), number);
  if (error != std::errc() || end != digits.end()) return std::nullopt;
  return number;
}

double WithoutRoundingNoise(double value) {
  std::array<char, 32> text{};
  const char* end =
      std::to_chars(text.begin(), text.end(), value, std::chars_format::general, 15).ptr;
  std::from_chars(text.begin(), end, value);
  return value;
}

// Recognises a range that is written as "1-3" or "1..3".
std::string RangeThatWasMeant(const std::string& text) {
  if (text.size() > kLongestQuote) return "";
  for (const std::string mark : {"..", "-"}) {
    for (size_t at = text.find(mark, 1); at != std::string::npos; at = text.find(mark, at + 1)) {
      const std::string low = text.substr(0, at);
      const std::string high = text.substr(at + mark.size());
      if (!ReadWhole<double>(low) || !ReadWhole<double>(high)) continue;
      return absl::StrCat(" (did you mean the range ", low, ":", high, ", or the grid ", low, ":",
                          high, ":COUNT?)");
    }
  }
  return "";
}

absl::Status TooManyValues() {
  return absl::InvalidArgumentError(absl::StrCat("one weight takes at most ", kMostValues,
                                                 " values; use a smaller COUNT, or ask twice"));
}

}  // namespace

std::string Quoted(const std::string& text) {
  return absl::StrCat("\"", absl::Utf8SafeCEscape(text.substr(0, kLongestQuote)),
                      text.size() > kLongestQuote ? "...\"" : "\"");
}

absl::StatusOr<std::string> ParseName(const std::string& text) {
  if (text.empty() || !std::all_of(text.begin(), text.end(), absl::ascii_isprint)) {
    return Expected(text, "a name; names are plain ASCII");
  }
  return text;
}

absl::StatusOr<double> ParseNumber(const std::string& text) {
  const std::optional<double> number = ReadWhole<double>(text);
  if (!number)
    return Expected(text, "a number in range, such as 1.5 or 2e-3" + RangeThatWasMeant(text));
  return *number;
}

absl::StatusOr<double> ParsePositive(const std::string& text) {
  const std::optional<double> number = ReadWhole<double>(text);
  if (!number || !std::isfinite(*number) || *number <= 0) {
    return Expected(text, "a finite number above zero, such as 1e-3");
  }
  return *number;
}

absl::StatusOr<uint64_t> ParseCount(const std::string& text) {
  if (const std::optional<uint64_t> count = ReadWhole<uint64_t>(text)) return *count;
  // A long double holds every 64-bit count, so that no seed is read as its neighbour.
  const std::optional<long double> number = ReadWhole<long double>(text);
  if (!number || !(*number >= 0 && *number < 0x1p64L) || *number != std::floor(*number)) {
    return Expected(text, "a whole number from 0 to 2^64 - 1, such as 1000 or 1e6");
  }
  return static_cast<uint64_t>(*number);
}

absl::StatusOr<int> ParseSize(const std::string& text) {
  constexpr int kLargest = std::numeric_limits<int>::max();
  const absl::StatusOr<uint64_t> count = ParseCount(text);
  if (!count.ok() || *count < 1 || *count > kLargest) {
    return Expected(text, absl::StrCat("a whole number from 1 to ", kLargest));
  }
  return static_cast<int>(*count);
}

absl::StatusOr<double> ParseDuration(const std::string& text) {
  double seconds = 0;
  if (const std::optional<double> number = ReadWhole<double>(text)) {
    seconds = *number;
  } else {
    // Abseil knows every unit but days.
    const size_t day_mark = text.find('d');
    const bool has_days = day_mark != std::string::npos;
    const double days = has_days ? ReadWhole<double>(text.substr(0, day_mark)).value_or(-1) : 0;
    const std::string rest = has_days ? text.substr(day_mark + 1) : text;
    absl::Duration duration;
    if (days >= 0 && (rest.empty() || absl::ParseDuration(rest, &duration)) &&
        duration >= absl::ZeroDuration()) {
      seconds = days * 86400 + absl::ToDoubleSeconds(duration);
    }
  }
  if (!(seconds > 0) || absl::Seconds(seconds) == absl::InfiniteDuration()) {
    return Expected(text, "a finite time above zero, such as 90s, 5m, 1h30m or 1.5 (seconds)");
  }
  return seconds;
}

absl::StatusOr<std::pair<std::string, std::string>> ParseAssignment(const std::string& text) {
  const size_t sign = text.find('=');
  if (sign == std::string::npos || sign == 0) return Expected(text, "of the form WEIGHT=VALUE");
  PERMEA_ASSIGN_OR_RETURN(std::string name,
                          ParseName(std::string(absl::StripAsciiWhitespace(text.substr(0, sign)))));
  return std::pair(std::move(name), text.substr(sign + 1));
}

absl::StatusOr<Range> ParseRange(const std::string& text) {
  std::vector<std::string> parts = absl::StrSplit(text, ':');
  Range range;
  range.logarithmic = parts.back() == "log";
  if (range.logarithmic) parts.pop_back();
  if (parts.size() != 2 && parts.size() != 3) {
    return Expected(text, "a range, such as 0.5:4 (LOW:HIGH) or 0.5:4:8 (LOW:HIGH:COUNT)" +
                              RangeThatWasMeant(text));
  }
  PERMEA_ASSIGN_OR_RETURN(range.low, ParseNumber(parts[0]));
  PERMEA_ASSIGN_OR_RETURN(range.high, ParseNumber(parts[1]));
  if (!std::isfinite(range.high - range.low)) {
    return Expected(text, "a range of weights with finite ends");
  }
  if (parts.size() == 3) {
    const absl::StatusOr<uint64_t> count = ParseCount(parts[2]);
    if (!count.ok() || *count == 0) return Expected(parts[2], "a COUNT of points, such as 50");
    if (*count > kMostValues) return TooManyValues();
    range.count = static_cast<int>(*count);
  }
  return range;
}

absl::StatusOr<std::vector<double>> Points(const Range& range) {
  if (!range.count) {
    return absl::InvalidArgumentError("a grid needs its number of points: LOW:HIGH:COUNT");
  }
  if (range.logarithmic && std::min(range.low, range.high) <= 0) {
    return absl::InvalidArgumentError("a logarithmic range needs both ends above zero");
  }
  std::vector<double> points = {range.low};
  const int last = *range.count - 1;
  for (int i = 1; i < last; ++i) {
    const long double part = static_cast<long double>(i) / last;
    const long double low = range.low;
    const long double point = range.logarithmic ? low * std::pow(range.high / low, part)
                                                : low + (range.high - low) * part;
    points.push_back(WithoutRoundingNoise(static_cast<double>(point)));
  }
  if (last > 0) points.push_back(range.high);
  return points;
}

absl::StatusOr<std::vector<double>> ParseValues(const std::vector<std::string>& items) {
  std::vector<double> values;
  for (const std::string& item : items) {
    if (absl::StrContains(item, ':')) {
      PERMEA_ASSIGN_OR_RETURN(const Range range, ParseRange(item));
      PERMEA_ASSIGN_OR_RETURN(const std::vector<double> points, Points(range));
      values.insert(values.end(), points.begin(), points.end());
    } else {
      PERMEA_ASSIGN_OR_RETURN(values.emplace_back(), ParseNumber(item));
    }
    if (values.size() > kMostValues) return TooManyValues();
  }
  return values;
}

}  // namespace permea::cli
