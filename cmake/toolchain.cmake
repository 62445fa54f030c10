# Compiler and linker settings that every target shares.

if(NOT CMAKE_BUILD_TYPE AND PROJECT_IS_TOP_LEVEL)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

find_program(PERMEA_CCACHE ccache)
if(PERMEA_CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${PERMEA_CCACHE})
endif()

include(CheckLinkerFlag)
check_linker_flag(CXX -fuse-ld=mold PERMEA_HAS_MOLD)
if(PERMEA_HAS_MOLD)
  add_link_options(-fuse-ld=mold)
endif()

set(PERMEA_WARNINGS -Wall -Wextra -Wshadow -Wno-missing-field-initializers)
if(PERMEA_WARNINGS_AS_ERRORS)
  list(APPEND PERMEA_WARNINGS -Werror)
endif()
