# The tests in long/ need root and the package registries: scripts/long-tests runs them.
permea_python_tests()

# The tests build these as a project of their own. Here they are targets for scripts/lint.
foreach(part core client)
  add_executable(with_${part} EXCLUDE_FROM_ALL consumers/small/with_${part}.cc)
  target_link_libraries(with_${part} PRIVATE permea::${part})
endforeach()
