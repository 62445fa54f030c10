# The tests in long/ need root and the package registries: scripts/long-tests runs them.
find_program(PERMEA_PYTHON python3 HINTS /usr/bin DOC "The interpreter of the Python tests")
foreach(name install manifests sbatch toolchain)
  add_test(NAME deploy.${name}
           COMMAND ${PERMEA_PYTHON} -m pytest ${CMAKE_CURRENT_SOURCE_DIR}/${name}_test.py)
  # A consumer of sanitized libraries needs their flags.
  set_tests_properties(deploy.${name} PROPERTIES TIMEOUT 600 ENVIRONMENT
      "PERMEA_PROGRAMS=$<TARGET_FILE_DIR:permea>;CXX=${CMAKE_CXX_COMPILER};CXXFLAGS=${CMAKE_CXX_FLAGS}")
endforeach()

# The tests build these as a project of their own. Here they are targets for scripts/lint.
foreach(part core client)
  add_executable(with_${part} EXCLUDE_FROM_ALL consumers/small/with_${part}.cc)
  target_link_libraries(with_${part} PRIVATE permea::${part})
endforeach()
