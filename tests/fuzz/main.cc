// libFuzzer's way into the target that PERMEA_FUZZ_TARGET names.

#include <cstdint>
#include <fstream>

#include "tests/fuzz/target.h"

// Writes the seeds into the folder that PERMEA_FUZZ_SEEDS names, before libFuzzer reads it.
extern "C" int LLVMFuzzerInitialize(int* /*argc*/, char*** /*argv*/) {
  const char* folder = std::getenv("PERMEA_FUZZ_SEEDS");
  if (folder == nullptr) return 0;
  int count = 0;
  for (const std::string& seed : permea::fuzz::targets::PERMEA_FUZZ_TARGET().seeds()) {
    std::ofstream(std::string(folder) + "/seed-" + std::to_string(++count)) << seed;
  }
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  permea::fuzz::targets::PERMEA_FUZZ_TARGET().run({data, data + size});
  return 0;
}
