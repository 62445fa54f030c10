# A folder with a CMakeLists.txt is one target. tests/rooms checks which folders may use which.

# The .cc files of the calling folder and of those of its subfolders that are no targets, apart from
# main.cc.
function(permea_folder_sources result)
  file(GLOB sources CONFIGURE_DEPENDS *.cc */*.cc)
  file(GLOB targets */CMakeLists.txt)
  foreach(target IN LISTS targets)
    cmake_path(GET target PARENT_PATH folder)
    file(GLOB theirs ${folder}/*.cc)
    list(REMOVE_ITEM sources ${theirs})
  endforeach()
  list(FILTER sources EXCLUDE REGEX "/main\\.cc$")
  set(${result} ${sources} PARENT_SCOPE)
endfunction()

# What the three kinds of target below have in common. The word GRPC among the dependencies says that
# the files include the API's headers, and picks the precompiled set for that.
function(permea_set_up name header_set link_scope)
  cmake_parse_arguments(PARSE_ARGV 3 uses GRPC "" "")
  if(uses_GRPC)
    string(APPEND header_set _grpc)
  endif()
  # These files spend most of their time in the same templates, so several are compiled as one.
  if(NOT CMAKE_UNITY_BUILD AND (uses_GRPC OR header_set MATCHES _test_))
    set_target_properties(${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 6)
  endif()
  target_precompile_headers(${name} REUSE_FROM ${header_set})
  target_compile_options(${name} PRIVATE ${PERMEA_WARNINGS})
  target_link_libraries(${name} ${link_scope} ${uses_UNPARSED_ARGUMENTS})
endfunction()

# permea_room(NAME [GRPC] DEPENDENCY...): the calling folder as a static library.
function(permea_room name)
  permea_folder_sources(sources)
  add_library(${name} STATIC ${sources})
  target_include_directories(${name} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
  permea_set_up(${name} permea_headers PUBLIC ${ARGN})
endfunction()

# permea_program(NAME [GRPC] DEPENDENCY...): the calling folder's main.cc as bin/NAME.
function(permea_program name)
  add_executable(${name} main.cc)
  permea_set_up(${name} permea_headers PRIVATE ${ARGN})
endfunction()

# permea_test(NAME [GRPC] DEPENDENCY...): the calling folder as one GoogleTest program,
# bin/tests/NAME.
function(permea_test name)
  permea_folder_sources(sources)
  add_executable(${name} ${sources})
  set_target_properties(${name} PROPERTIES
                        RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin/tests)
  target_compile_options(${name} PRIVATE ${PERMEA_TEST_OPTIONS})
  permea_set_up(${name} permea_test_headers PRIVATE ${ARGN} GTest::gmock_main)
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 600)
endfunction()
