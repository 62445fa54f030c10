# find_package(permea [COMPONENTS core client]) defines permea::core and permea::client.
# A component that is not asked for needs none of its libraries. Without a list, both are required.

include(${CMAKE_CURRENT_LIST_DIR}/permea-versions.cmake)

# Like find_dependency, it leaves this file if the package cannot be used.
macro(permea_find_dependency package)
  if(NOT ${package}_FOUND)
    find_package(${package} QUIET ${ARGN})
  endif()
  permea_judge_package(${package} permea_fault)
  if(permea_fault)
    set(permea_FOUND FALSE)
    set(permea_NOT_FOUND_MESSAGE
        "${permea_fault} Add the prefix of the one that Permea was built with to CMAKE_PREFIX_PATH.")
    return()
  endif()
endmacro()

set(permea_components ${permea_FIND_COMPONENTS})
if(NOT permea_components)
  set(permea_components core client)
endif()

foreach(permea_component IN LISTS permea_components)
  set(permea_targets ${CMAKE_CURRENT_LIST_DIR}/permea-${permea_component}-targets.cmake)
  if(NOT EXISTS ${permea_targets})
    set(permea_${permea_component}_FOUND FALSE)
    if(permea_FIND_REQUIRED_${permea_component} OR NOT permea_FIND_COMPONENTS)
      set(permea_FOUND FALSE)
      set(permea_NOT_FOUND_MESSAGE
          "The component '${permea_component}' is not installed. Permea can have core and client.")
      return()
    endif()
    continue()
  endif()

  permea_find_dependency(absl CONFIG)
  if(permea_component STREQUAL "core")
    permea_find_dependency(hwy CONFIG)
  else()
    # gRPC comes first, since it knows how its Protobuf is to be found.
    permea_find_dependency(gRPC CONFIG)
    permea_find_dependency(Protobuf)
  endif()
  include(${permea_targets})
  set(permea_${permea_component}_FOUND TRUE)
endforeach()

unset(permea_components)
unset(permea_fault)
unset(permea_targets)
