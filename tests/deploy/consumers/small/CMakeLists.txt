# Another project that uses Permea: the installed one, or with -DFROM_GIT=URL that repository.
cmake_minimum_required(VERSION 3.22)
project(small LANGUAGES CXX)

set(PARTS core client CACHE STRING "Which of Permea's libraries to use")

if(FROM_GIT)
  foreach(part core client)
    string(TOUPPER PERMEA_BUILD_${part} option)
    if(NOT part IN_LIST PARTS)
      set(${option} OFF)
    endif()
  endforeach()
  include(FetchContent)
  FetchContent_Declare(permea GIT_REPOSITORY ${FROM_GIT} GIT_TAG HEAD)
  FetchContent_MakeAvailable(permea)
else()
  find_package(permea 0.1 REQUIRED COMPONENTS ${PARTS})
endif()

foreach(part IN LISTS PARTS)
  add_executable(with_${part} with_${part}.cc)
  target_link_libraries(with_${part} PRIVATE permea::${part})
endforeach()
