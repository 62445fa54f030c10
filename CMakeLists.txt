cmake_minimum_required(VERSION 3.22)
project(permea VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Lattice polymers near a permeable interface")

# A machine that has only some of what the tests need must still build the programs.
find_package(GTest CONFIG QUIET)
find_package(nlohmann_json CONFIG QUIET)
include(CMakeDependentOption)
cmake_dependent_option(PERMEA_BUILD_TESTS "Build the tests and the benchmarks" ON
                       "PROJECT_IS_TOP_LEVEL;TARGET GTest::gmock;nlohmann_json_FOUND" OFF)

include(cmake/toolchain.cmake)
include(cmake/dependencies.cmake)
include(cmake/precompiled.cmake)
include(cmake/rooms.cmake)

add_subdirectory(proto)
add_subdirectory(core)
add_subdirectory(server)
add_subdirectory(client)

if(PERMEA_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
