# The oldest version of each library that Permea works with. permea-config.cmake reads it too.

set(permea_oldest_absl 20220623)
set(permea_oldest_Boost 1.74)
set(permea_oldest_CLI11 2.1)
set(permea_oldest_Eigen3 3.4)
set(permea_oldest_gRPC 1.51)
set(permea_oldest_HDF5 1.10.7)
set(permea_oldest_hwy 1.0.3)
set(permea_oldest_nlohmann_json 3.10)
set(permea_oldest_OpenSSL 3.0)
set(permea_oldest_prometheus-cpp 1.0)
set(permea_oldest_Protobuf 3.21)
set(permea_oldest_RocksDB 7.8)
set(permea_oldest_ZLIB 1.2.11)
set(permea_oldest_zstd 1.5)

# After find_package(PACKAGE), sets `result` to what is wrong with the package, or to nothing.
# find_package is not given the version itself, since several libraries would then refuse newer ones.
function(permea_judge_package package result)
  # Some of CMake's own modules use capitals. A few packages state no version, and are trusted.
  string(TOUPPER ${package} capitals)
  set(versions ${${package}_VERSION} ${${capitals}_VERSION} ${${capitals}_VERSION_STRING})
  list(POP_FRONT versions version)
  set(need "Permea needs ${package} ${permea_oldest_${package}} or later")
  if(NOT ${package}_FOUND)
    set(${result} "${need}, and none was found." PARENT_SCOPE)
  elseif(version AND version VERSION_LESS "${permea_oldest_${package}}")
    set(${result} "${need}, and found ${version}." PARENT_SCOPE)
  else()
    set(${result} "" PARENT_SCOPE)
  endif()
endfunction()
