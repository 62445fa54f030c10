// Prints results, each on a line: its name, a tab, and a JSON array.
#ifndef PERMEA_TESTS_DEPLOY_CONSUMERS_WIDE_SHOW_H_
#define PERMEA_TESTS_DEPLOY_CONSUMERS_WIDE_SHOW_H_

#include <cstdlib>
#include <iomanip>
#include <iostream>
#include <string>
#include <type_traits>
#include <utility>

#include "absl/status/statusor.h"

template <typename Value>
void Print(const Value& value) {
  if constexpr (std::is_arithmetic_v<Value>) {
    std::cout << std::boolalpha << std::setprecision(17) << value;
  } else if constexpr (std::is_same_v<Value, absl::Status>) {
    Print(absl::StatusCodeToString(value.code()));
  } else if constexpr (std::is_constructible_v<std::string, Value>) {
    std::cout << std::quoted(std::string(value));
  } else {
    std::cout << "[";
    for (int count = 0; const auto& item : value) {
      if (count++ > 0) std::cout << ",";
      Print(item);
    }
    std::cout << "]";
  }
}

template <typename First, typename... Rest>
void Show(const std::string& name, const First& first, const Rest&... rest) {
  std::cout << name << "\t[";
  Print(first);
  ((std::cout << ",", Print(rest)), ...);
  std::cout << "]\n";
}

template <typename Value>
Value ValueOrExit(absl::StatusOr<Value> result) {
  if (result.ok()) return *std::move(result);
  std::cerr << result.status() << "\n";
  std::exit(1);
}

#endif  // PERMEA_TESTS_DEPLOY_CONSUMERS_WIDE_SHOW_H_
