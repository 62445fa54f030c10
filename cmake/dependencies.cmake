# Every library comes from the system; scripts/install-packages names the packages.

find_package(Threads REQUIRED)
find_package(absl CONFIG REQUIRED)

if(PERMEA_BUILD_CORE)
  find_package(hwy CONFIG REQUIRED)
  find_package(Eigen3 CONFIG REQUIRED)
  find_path(PERMEA_RANDOM123_INCLUDE_DIR Random123/philox.h REQUIRED)
endif()

if(PERMEA_BUILD_CLIENT)
  find_package(Protobuf REQUIRED)
  find_package(gRPC CONFIG REQUIRED)
endif()

if(PERMEA_BUILD_PROGRAMS)
  find_package(RocksDB CONFIG REQUIRED)
  find_package(ZLIB REQUIRED)
  find_package(zstd CONFIG REQUIRED)
  find_package(CLI11 CONFIG REQUIRED)
  # The shared library loads curl and all that it needs, which would slow the start of every command.
  option(HDF5_USE_STATIC_LIBRARIES "Prefer HDF5's static library" ON)
  find_package(HDF5 1.10.7 REQUIRED COMPONENTS C HL)
  find_package(OpenSSL REQUIRED)
  find_package(prometheus-cpp CONFIG REQUIRED)
  find_package(PkgConfig REQUIRED)
  pkg_check_modules(httplib REQUIRED IMPORTED_TARGET cpp-httplib)
endif()
