# The programs as a script sees them. PERMEA_PROGRAMS can name those of any build.
permea_python_tests()

add_library(odd_file_system MODULE odd_file_system.cc)
set_target_properties(odd_file_system PROPERTIES
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin/tests)
target_compile_options(odd_file_system PRIVATE ${PERMEA_WARNINGS} -U_FORTIFY_SOURCE -fno-sanitize=all)
target_link_options(odd_file_system PRIVATE -fno-sanitize=all)
target_link_libraries(odd_file_system PRIVATE ${CMAKE_DL_LIBS})
