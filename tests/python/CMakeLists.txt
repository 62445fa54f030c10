# Debian's Python packages are seen by the system's interpreter, which need not be first on PATH.
find_program(PERMEA_PYTHON python3 HINTS /usr/bin DOC "The interpreter of the Python tests")

file(GLOB files CONFIGURE_DEPENDS *_test.py)
foreach(file IN LISTS files)
  cmake_path(GET file STEM name)
  string(REGEX REPLACE "_test$" "" name ${name})
  add_test(NAME python.${name} COMMAND ${PERMEA_PYTHON} -m pytest ${file})
  set_tests_properties(python.${name} PROPERTIES
                       TIMEOUT 600 ENVIRONMENT PERMEA_PROGRAMS=$<TARGET_FILE_DIR:permea>)
endforeach()
