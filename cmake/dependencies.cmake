# Every library comes from the system or from a conda environment. scripts/install-packages and
# environment.yml name the packages.

include(cmake/permea-versions.cmake)

function(permea_stop_for fault)
  message(FATAL_ERROR "${fault} On Debian 12 or later, scripts/install-packages installs all that is "
          "needed. On any Linux, with conda, mamba or micromamba on the path and no root, run "
          "`PERMEA_TOOLCHAIN=conda scripts/build`. docs/installing.md has more.")
endfunction()

# permea_require(PACKAGE [OPTION...]) takes the options of find_package.
macro(permea_require package)
  if(NOT ${package}_FOUND)
    find_package(${package} QUIET ${ARGN})
  endif()
  permea_judge_package(${package} fault)
  if(fault)
    permea_stop_for("${fault}")
  endif()
endmacro()

if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 12)
  permea_stop_for("Permea needs GCC 12 or later, and found ${CMAKE_CXX_COMPILER_VERSION}.")
endif()

find_package(Threads REQUIRED)
permea_require(absl CONFIG)

if(PERMEA_BUILD_CORE)
  permea_require(hwy CONFIG)
  permea_require(Eigen3 CONFIG)
endif()

if(PERMEA_BUILD_CLIENT)
  # gRPC comes first, since it knows whether its Protobuf is found by a module or by its own files.
  permea_require(gRPC CONFIG)
  permea_require(Protobuf)
endif()

if(PERMEA_BUILD_PROGRAMS)
  permea_require(ZLIB)
  permea_require(zstd CONFIG)
  permea_require(RocksDB CONFIG)
  permea_require(CLI11 CONFIG)
  # The shared library loads curl and all that it needs, which would slow the start of every command.
  option(HDF5_USE_STATIC_LIBRARIES "Prefer HDF5's static library" ON)
  permea_require(HDF5 COMPONENTS C HL)
  # It is part of glibc, but a conda environment has a library of its own for it.
  find_package(Iconv REQUIRED)
  list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake/modules)
  permea_require(Boost MODULE)
  permea_require(nlohmann_json CONFIG)
  permea_require(OpenSSL)
  permea_require(prometheus-cpp CONFIG)
endif()
