#include "core/model/sequence.h"

#include <algorithm>
#include <optional>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/model/wording.h"

namespace permea {
namespace {

absl::Status FaultAt(absl::string_view text, size_t place, absl::string_view fault) {
  // All before the fault is ASCII, and the bytes that continue a character begin with the bits 10.
  size_t end = place + 1;
  while (end < text.size() && (text[end] & 0xc0) == 0x80) ++end;
  return absl::InvalidArgumentError(absl::StrCat("the sequence has ",
                                                 InQuotes(text.substr(place, end - place)),
                                                 " at position ", place + 1, ", ", fault));
}

absl::Status TooManyLetters() {
  return absl::InvalidArgumentError(absl::StrCat("the sequence has more than ", kMostLetters,
                                                 " letters; give one period, which is repeated"));
}

// Reads the number at `place`, leaves `place` at its last digit, and repeats the letters from
// `unit` on.
absl::Status Repeat(absl::string_view text, size_t& place, std::optional<size_t> unit,
                    std::string& letters) {
  const size_t first = place;
  size_t times = 0;
  for (; place < text.size() && absl::ascii_isdigit(text[place]); ++place) {
    times = std::min<size_t>(10 * times + (text[place] - '0'), kMostLetters + 1);
  }
  --place;
  if (!unit.has_value() || times == 0) {
    return FaultAt(text, first,
                   "which repeats nothing; put a number from 1 up after a letter or a bracket");
  }
  const std::string repeated = letters.substr(*unit);
  if (*unit + times * repeated.size() > kMostLetters) return TooManyLetters();
  while (--times > 0) letters += repeated;
  return absl::OkStatus();
}

absl::StatusOr<std::string> WriteOut(absl::string_view text) {
  struct Bracket {
    size_t place;
    size_t letters_before;
  };
  std::vector<Bracket> open;
  std::string letters;
  std::optional<size_t> unit;  // where the letters begin that a number would repeat
  for (size_t place = 0; place < text.size(); ++place) {
    const char symbol = absl::ascii_toupper(text[place]);
    if (symbol == 'H' || symbol == 'P') {
      unit = letters.size();
      letters += symbol;
    } else if (absl::ascii_isdigit(symbol)) {
      PERMEA_RETURN_IF_ERROR(Repeat(text, place, unit, letters));
    } else if (symbol == '(') {
      open.push_back({place, letters.size()});
      unit.reset();
    } else if (symbol != ')') {
      return FaultAt(text, place, "which is neither H nor P; use only those, as in (HP)2PH2");
    } else if (open.empty() || open.back().letters_before == letters.size()) {
      return FaultAt(text, place, "which closes no bracket with letters in it; remove it");
    } else {
      unit = open.back().letters_before;
      open.pop_back();
    }
  }
  if (!open.empty()) return FaultAt(text, open.back().place, "which is never closed; add a )");
  return letters;
}

}  // namespace

absl::StatusOr<Sequence> Sequence::Parse(absl::string_view text) {
  Sequence sequence;
  PERMEA_ASSIGN_OR_RETURN(sequence.letters_, WriteOut(text));
  if (sequence.letters_.size() > kMostLetters) return TooManyLetters();
  if (sequence.empty()) {
    return absl::InvalidArgumentError("the sequence has no letters; give some H and P");
  }
  sequence.h_before_ = {0};
  for (char letter : sequence.letters_) {
    sequence.h_before_.push_back(sequence.h_before_.back() + (letter == 'H'));
  }
  return sequence;
}

int Sequence::CountH(int length) const {
  const int vertices = length + 1;
  if (empty()) return vertices;
  const int period = static_cast<int>(letters_.size());
  return vertices / period * h_before_.back() + h_before_[vertices % period];
}

}  // namespace permea
