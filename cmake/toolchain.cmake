# Compiler and linker settings that every target shares.

if(NOT CMAKE_BUILD_TYPE AND PROJECT_IS_TOP_LEVEL)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
if(PROJECT_IS_TOP_LEVEL)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
endif()
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

add_compile_options(-pthread)  # gRPC asks for it, and precompiled headers need the same everywhere

# Where the processor can, GCC would fuse a product and a sum into one operation that rounds once.
# A seed would then give other tallies on arm64, or with -march=native, than elsewhere.
add_compile_options(-ffp-contract=off)

# Our vector code keeps vectors in arrays, which needs a size that is known when it is compiled.
# Those of SVE have none, so arm64 uses NEON.
add_compile_definitions("HWY_DISABLED_TARGETS=(HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128)")

find_program(PERMEA_CCACHE ccache)
if(PERMEA_CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  # Without these settings, ccache passes over every file that has precompiled headers.
  set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_SLOPPINESS=pch_defines,time_macros CCACHE_DEPEND=1
                                  ${PERMEA_CCACHE})
endif()

include(CheckLinkerFlag)
check_linker_flag(CXX -fuse-ld=mold PERMEA_HAS_MOLD)
if(PERMEA_HAS_MOLD)
  add_link_options(-fuse-ld=mold)
endif()

# A warning that only an untried compiler gives should not stop a user's build.
string(REGEX MATCH "^GNU 12\\." tried_compiler "${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}")
cmake_dependent_option(PERMEA_WARNINGS_ARE_ERRORS "Stop at any compiler warning" ON
                       "PROJECT_IS_TOP_LEVEL;tried_compiler" OFF)
set(PERMEA_WARNINGS -Wall -Wextra -Wshadow -Wno-missing-field-initializers)
if(PERMEA_WARNINGS_ARE_ERRORS)
  list(APPEND PERMEA_WARNINGS -Werror)
elseif(PROJECT_IS_TOP_LEVEL)
  list(APPEND PERMEA_WARNINGS -Werror=unused-result)  # an ignored status, on any compiler
endif()

# Tests spend their time in the libraries, so they are compiled for a short build.
set(PERMEA_TEST_OPTIONS -O0)
