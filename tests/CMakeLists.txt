include(GoogleTest)

# Debian's Python packages are seen by the system's interpreter, which need not be first on PATH.
find_program(PERMEA_PYTHON python3 HINTS /usr/bin DOC "The interpreter of the Python tests")

# Each NAME_test.py of the calling folder as the test FOLDER.NAME. Some compile a program, and
# sanitized libraries need their flags.
function(permea_python_tests)
  cmake_path(GET CMAKE_CURRENT_SOURCE_DIR FILENAME folder)
  file(GLOB files CONFIGURE_DEPENDS *_test.py)
  foreach(file IN LISTS files)
    cmake_path(GET file STEM name)
    string(REGEX REPLACE "(.*)_test$" "${folder}.\\1" name ${name})
    add_test(NAME ${name} COMMAND ${PERMEA_PYTHON} -m pytest ${file})
    set_tests_properties(${name} PROPERTIES TIMEOUT 600 ENVIRONMENT
        "PERMEA_PROGRAMS=$<TARGET_FILE_DIR:permea>;CXX=${CMAKE_CXX_COMPILER};CXXFLAGS=${CMAKE_CXX_FLAGS}")
  endforeach()
endfunction()

file(GLOB folders CONFIGURE_DEPENDS */CMakeLists.txt */*/CMakeLists.txt)
foreach(folder IN LISTS folders)
  cmake_path(GET folder PARENT_PATH folder)
  add_subdirectory(${folder})
endforeach()
