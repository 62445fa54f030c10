# One folder is one target. A target links only the rooms that it may use, so a call in the wrong
# direction fails to link.

# The .cc files of the calling folder, apart from main.cc.
function(permea_folder_sources result)
  file(GLOB sources CONFIGURE_DEPENDS *.cc)
  list(FILTER sources EXCLUDE REGEX "/main\\.cc$")
  set(${result} ${sources} PARENT_SCOPE)
endfunction()

# permea_room(NAME DEPENDENCY...): the calling folder as a static library.
function(permea_room name)
  permea_folder_sources(sources)
  add_library(${name} STATIC ${sources})
  target_include_directories(${name} PUBLIC ${PROJECT_SOURCE_DIR})
  target_compile_options(${name} PRIVATE ${PERMEA_WARNINGS})
  target_link_libraries(${name} PUBLIC ${ARGN})
endfunction()

# permea_program(NAME DEPENDENCY...): the calling folder's main.cc as bin/NAME.
function(permea_program name)
  add_executable(${name} main.cc)
  target_compile_options(${name} PRIVATE ${PERMEA_WARNINGS})
  target_link_libraries(${name} PRIVATE ${ARGN})
endfunction()

# permea_test(NAME DEPENDENCY...): the calling folder as one GoogleTest program, bin/tests/NAME.
function(permea_test name)
  permea_folder_sources(sources)
  add_executable(${name} ${sources})
  set_target_properties(${name} PROPERTIES
                        RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin/tests)
  # Tests spend their time in the libraries, so they are compiled for a short build.
  target_compile_options(${name} PRIVATE ${PERMEA_WARNINGS} -O0)
  target_link_libraries(${name} PRIVATE ${ARGN} GTest::gmock_main)
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 600)
endfunction()
