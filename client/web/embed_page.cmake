# A script for `cmake -P`: bundles the page, and writes it to page.cc in the working folder.
# Without Node, npm or the registry it writes the reason there instead, unless REQUIRED is set.
cmake_minimum_required(VERSION 3.22)

set(source ${CMAKE_CURRENT_LIST_DIR})
set(stage ${CMAKE_CURRENT_BINARY_DIR}/stage)

# Sets `obstacle` if the packages cannot be had.
function(install_packages)
  execute_process(COMMAND node --version OUTPUT_VARIABLE version ERROR_QUIET)
  find_program(npm npm)
  if(NOT npm OR NOT version MATCHES "^v([0-9]+)" OR CMAKE_MATCH_1 LESS 18)
    set(obstacle "it needs Node 18 or later and npm, which scripts/install-packages installs" PARENT_SCOPE)
    return()
  endif()

  file(SHA256 ${source}/package-lock.json lock)
  if(EXISTS ${stage}/node_modules/.${lock})
    return()
  endif()
  file(COPY ${source}/package.json ${source}/package-lock.json DESTINATION ${stage})
  execute_process(
    COMMAND ${npm} ci --omit=dev --ignore-scripts --prefer-offline --no-audit --no-fund
            --fetch-retries=0 --fetch-timeout=30000
    WORKING_DIRECTORY ${stage} TIMEOUT 300 RESULT_VARIABLE status OUTPUT_QUIET)
  # npm can give up on a download and still report success.
  if(status EQUAL 0 AND EXISTS ${stage}/node_modules/esbuild/package.json)
    file(TOUCH ${stage}/node_modules/.${lock})
  else()
    set(obstacle "npm could not fetch its packages, so check that npm reaches its registry" PARENT_SCOPE)
  endif()
endfunction()

file(REMOVE page.stamp)
install_packages()
if(obstacle AND REQUIRED)
  message(FATAL_ERROR "The explorer's page cannot be built: ${obstacle}.")
elseif(obstacle)
  message(WARNING "The explorer's page is left out: ${obstacle}. Everything else will work.")
else()
  file(REMOVE_RECURSE ${stage}/page ${stage}/bundle)
  file(COPY ${source}/page ${source}/bundle.mjs DESTINATION ${stage})
  execute_process(COMMAND node bundle.mjs WORKING_DIRECTORY ${stage} COMMAND_ERROR_IS_FATAL ANY)
  file(GLOB names RELATIVE ${stage}/bundle ${stage}/bundle/*)
  foreach(name IN LISTS names)
    file(READ ${stage}/bundle/${name} content)
    string(APPEND files "{\"${name}\", R\"end_of_file(${content})end_of_file\"},\n")
  endforeach()
endif()

configure_file(${source}/page.cc.in page.cc @ONLY)
if(NOT obstacle)
  file(TOUCH page.stamp)
endif()
