option(PERMEA_LIBFUZZER "Build the fuzzers; scripts/fuzz sets this, and the flags for it" OFF)

if(NOT PERMEA_LIBFUZZER)
  permea_test(fuzz_test GRPC permea_rpc permea_cli_input)
  target_compile_definitions(fuzz_test PRIVATE PERMEA_FINDINGS="${CMAKE_CURRENT_SOURCE_DIR}/findings")
  # Never run, but compiled and linted like the rest.
  add_library(fuzz_main OBJECT main.cc)
  target_compile_definitions(fuzz_main PRIVATE PERMEA_FUZZ_TARGET=weights)
  target_include_directories(fuzz_main PRIVATE ${PROJECT_SOURCE_DIR})
  return()
endif()

# Each links only what it needs, since all of that is compiled anew.
function(permea_fuzzer name)
  add_executable(fuzz-${name} main.cc ${name}_target.cc)
  target_compile_definitions(fuzz-${name} PRIVATE PERMEA_FUZZ_TARGET=${name})
  target_link_libraries(fuzz-${name} PRIVATE ${ARGN} -fsanitize=fuzzer)
endfunction()

add_library(fuzz_answering STATIC answering.cc)
target_link_libraries(fuzz_answering PUBLIC permea_thermo)
add_library(fuzz_service STATIC scratch_service.cc)
target_link_libraries(fuzz_service PUBLIC fuzz_answering permea_rpc)

permea_fuzzer(weights permea_cli_input permea_model)
permea_fuzzer(points permea_cli_input permea_model)
permea_fuzzer(progress fuzz_answering permea_sampler permea_exact)
permea_fuzzer(stored fuzz_service)
permea_fuzzer(requests fuzz_service)
permea_fuzzer(archive fuzz_service)
