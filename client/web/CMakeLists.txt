option(PERMEA_REQUIRE_PAGE "Fail if the explorer's page cannot be built, rather than leave it out" OFF)

# A build that had to leave the page out writes no stamp, so the next one tries again.
file(GLOB_RECURSE page_sources CONFIGURE_DEPENDS page/*)
add_custom_command(
  OUTPUT page.stamp
  BYPRODUCTS page.cc
  COMMAND ${CMAKE_COMMAND} -DREQUIRED=${PERMEA_REQUIRE_PAGE} -P ${CMAKE_CURRENT_SOURCE_DIR}/embed_page.cmake
  DEPENDS ${page_sources} embed_page.cmake page.cc.in bundle.mjs package.json package-lock.json
  COMMENT "Bundling the explorer's page")

add_library(permea_page STATIC ${CMAKE_CURRENT_BINARY_DIR}/page.cc page.stamp)
target_include_directories(permea_page PRIVATE ${PROJECT_SOURCE_DIR})
set_target_properties(permea_page PROPERTIES EXPORT_COMPILE_COMMANDS OFF)  # nothing to lint
