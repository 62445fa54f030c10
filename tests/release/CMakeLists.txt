# The tests in long/ need the programs of a release: scripts/long-tests runs them.
find_program(PERMEA_PYTHON python3 HINTS /usr/bin DOC "The interpreter of the Python tests")
foreach(name commands probes settings stored)
  add_test(NAME release.${name}
           COMMAND ${PERMEA_PYTHON} -m pytest ${CMAKE_CURRENT_SOURCE_DIR}/${name}_test.py)
  # One probe compiles a program, and sanitized libraries need their flags.
  set_tests_properties(release.${name} PROPERTIES TIMEOUT 600 ENVIRONMENT
      "PERMEA_PROGRAMS=$<TARGET_FILE_DIR:permea>;CXX=${CMAKE_CXX_COMPILER};CXXFLAGS=${CMAKE_CXX_FLAGS}")
endforeach()

# That probe builds these as a project of their own. Here they are targets for scripts/lint.
foreach(part core client)
  add_executable(wide_${part} EXCLUDE_FROM_ALL ../deploy/consumers/wide/wide_${part}.cc)
  target_link_libraries(wide_${part} PRIVATE permea::${part})
endforeach()
