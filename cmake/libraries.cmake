# permea::core and permea::client, the two libraries that other projects link.
#
# Our own files say "core/model/model.h", which could be anybody's header. Other projects therefore
# get copies under permea/, and never the top folder on their include path.

set(public_include_dir ${PROJECT_BINARY_DIR}/include)

# permea_library(NAME ROOM room HEADERS header... USES dependency...), where the dependencies are
# those that the headers include.
function(permea_library name)
  cmake_parse_arguments(PARSE_ARGV 1 the "" ROOM "HEADERS;USES")
  set(script ${PROJECT_SOURCE_DIR}/cmake/publish_header.cmake)
  foreach(header IN LISTS the_HEADERS)
    set(copy ${public_include_dir}/permea/${header})
    add_custom_command(OUTPUT ${copy} DEPENDS ${header} ${script} VERBATIM
                       COMMAND ${CMAKE_COMMAND} -DFROM=${PROJECT_SOURCE_DIR}/${header} -DTO=${copy}
                               -P ${script})
    list(APPEND copies ${copy})
  endforeach()
  add_custom_target(permea_${name}_headers ALL DEPENDS ${copies})

  set(target permea_public_${name})
  add_library(${target} INTERFACE)
  add_library(permea::${name} ALIAS ${target})
  add_dependencies(${target} permea_${name}_headers)
  set_target_properties(${target} PROPERTIES EXPORT_NAME ${name} PERMEA_HEADERS "${the_HEADERS}")
  target_compile_features(${target} INTERFACE cxx_std_20)
  target_include_directories(${target} SYSTEM INTERFACE $<BUILD_INTERFACE:${public_include_dir}>)
  target_link_libraries(${target} INTERFACE $<LINK_ONLY:${the_ROOM}> ${the_USES})
endfunction()

if(PERMEA_BUILD_CORE)
  # The first three are promised, and the others hold the types in their signatures.
  set(headers exact/enumeration histogram/pool thermo/reweighter
      exact/backtracking exact/prefixes exact/walk_counts histogram/histogram histogram/tally
      histogram/unseen lattice/lattice model/bin_layout model/height_rule model/model model/polymer
      model/presets model/quantities model/sequence model/slots model/stop_flag quantity/contacts
      quantity/height quantity/quantity quantity/turns quantity/vertices_below
      quantity/vertices_in_interface thermo/answer thermo/fields)
  list(TRANSFORM headers REPLACE ".+" "core/\\0.h")
  permea_library(core ROOM permea_core HEADERS ${headers} USES absl::span absl::statusor)
endif()

if(PERMEA_BUILD_CLIENT)
  permea_library(client ROOM permea_client HEADERS client/client.h USES permea_proto absl::statusor)
endif()
