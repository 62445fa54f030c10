# Permea uses only Boost's headers, which conda-forge packages without files for CMake. CMake's own
# module for them is deprecated.

find_path(Boost_INCLUDE_DIR boost/beast/http.hpp)
if(NOT Boost_INCLUDE_DIR)
  return()
endif()

set(Boost_FOUND TRUE)
file(STRINGS ${Boost_INCLUDE_DIR}/boost/version.hpp Boost_VERSION REGEX "define BOOST_LIB_VERSION")
string(REGEX REPLACE ".*\"([0-9]+)_([0-9]+).*" "\\1.\\2" Boost_VERSION "${Boost_VERSION}")
if(NOT TARGET Boost::headers)
  add_library(Boost::headers INTERFACE IMPORTED)
  target_include_directories(Boost::headers INTERFACE ${Boost_INCLUDE_DIR})
endif()
