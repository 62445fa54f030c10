cmake_minimum_required(VERSION 3.22)
project(permea VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Lattice polymers near a permeable interface")

# Inside another project, a part that is off needs none of its libraries.
include(CMakeDependentOption)
option(PERMEA_BUILD_CORE "Define permea::core" ON)
option(PERMEA_BUILD_CLIENT "Define permea::client" ON)
cmake_dependent_option(PERMEA_BUILD_PROGRAMS "Build permea and permea-server" ${PROJECT_IS_TOP_LEVEL}
                       "PERMEA_BUILD_CORE;PERMEA_BUILD_CLIENT" OFF)

# A machine that has only some of what the tests need must still build the programs.
find_package(GTest CONFIG QUIET)
cmake_dependent_option(PERMEA_BUILD_TESTS "Build the tests and the benchmarks" ON
                       "PROJECT_IS_TOP_LEVEL;PERMEA_BUILD_PROGRAMS;TARGET GTest::gmock" OFF)

include(cmake/toolchain.cmake)
include(cmake/dependencies.cmake)
include(cmake/precompiled.cmake)
include(cmake/rooms.cmake)

if(PERMEA_BUILD_CORE)
  add_subdirectory(core)
endif()
if(PERMEA_BUILD_CLIENT)
  add_subdirectory(proto)
  add_subdirectory(client)
endif()
if(PERMEA_BUILD_PROGRAMS)
  add_subdirectory(compat)
  add_subdirectory(server)
endif()
include(cmake/libraries.cmake)

if(PROJECT_IS_TOP_LEVEL)
  include(cmake/install.cmake)
  include(cmake/debian.cmake)
else()
  # The other project compiles only what it links.
  set_property(DIRECTORY PROPERTY EXCLUDE_FROM_ALL ON)
endif()

if(PERMEA_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
