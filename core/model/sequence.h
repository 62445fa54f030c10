// The letters of a copolymer. Vertex i has letter i modulo their number, and the origin is vertex
// 0.
#ifndef PERMEA_CORE_MODEL_SEQUENCE_H_
#define PERMEA_CORE_MODEL_SEQUENCE_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace permea {

// These are enough for every vertex of the longest walk.
inline constexpr int kMostLetters = 16385;

// The empty sequence is that of a plain polymer, in which every vertex acts as H.
class Sequence {
 public:
  // Reads H and P in either case. A number repeats the letter or the bracket before it, as in
  // "(HP)2PH2". An error gives the position in the text, counted from 1.
  static absl::StatusOr<Sequence> Parse(absl::string_view text);

  bool empty() const { return letters_.empty(); }
  // Returns capitals, with the repeats written out.
  const std::string& letters() const { return letters_; }

  bool IsPolar(int vertex) const { return !empty() && letters_[vertex % letters_.size()] == 'P'; }
  // Returns the number of H among the vertices of a walk of this length, its origin included.
  int CountH(int length) const;

 private:
  std::string letters_;
  std::vector<int> h_before_;  // for each letter, and for the end
};

}  // namespace permea

#endif  // PERMEA_CORE_MODEL_SEQUENCE_H_
