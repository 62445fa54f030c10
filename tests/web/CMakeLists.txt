file(GLOB tests CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *_test.ts)
list(TRANSFORM tests REPLACE "_test\\.ts$" "")
foreach(name IN LISTS tests)
  add_test(NAME Web.${name} COMMAND ${PROJECT_SOURCE_DIR}/scripts/web test ${name})
  set_tests_properties(Web.${name} PROPERTIES TIMEOUT 600 SKIP_REGULAR_EXPRESSION "there is no chromium"
                       ENVIRONMENT PERMEA_PROGRAMS=${CMAKE_RUNTIME_OUTPUT_DIRECTORY})
endforeach()
