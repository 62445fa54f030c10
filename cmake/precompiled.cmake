# Most of a file's compile time would go into the libraries' headers, so each set of them is parsed
# once. No file may rely on that: scripts/lint reads the code without these sets.

set(standard_headers <algorithm> <array> <atomic> <chrono> <cmath> <functional> <map> <memory>
    <mutex> <optional> <string> <vector> <absl/status/statusor.h> <absl/strings/str_cat.h>
    <absl/strings/str_format.h> <absl/strings/str_join.h>)
set(grpc_headers ${CMAKE_CURRENT_LIST_DIR}/must_use.h
    <filesystem> <future> <google/protobuf/map_entry.h>
    <google/protobuf/map_field_inl.h> <google/protobuf/timestamp.pb.h> <grpcpp/grpcpp.h>)
set(test_headers <filesystem> <random> <gmock/gmock.h>)

file(CONFIGURE OUTPUT empty.cc CONTENT "")

function(permea_header_set name)
  add_library(${name} OBJECT EXCLUDE_FROM_ALL ${PROJECT_BINARY_DIR}/empty.cc)
  target_precompile_headers(${name} PRIVATE ${standard_headers} ${ARGN})
endfunction()

permea_header_set(permea_headers)
permea_header_set(permea_headers_grpc ${grpc_headers})
if(PERMEA_BUILD_TESTS)
  permea_header_set(permea_test_headers ${test_headers})
  permea_header_set(permea_test_headers_grpc ${test_headers} ${grpc_headers})
  foreach(name permea_test_headers permea_test_headers_grpc)
    target_compile_options(${name} PRIVATE ${PERMEA_TEST_OPTIONS})
    target_link_libraries(${name} PRIVATE GTest::gmock)
  endforeach()
endif()
