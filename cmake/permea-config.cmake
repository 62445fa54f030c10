# find_package(permea [COMPONENTS core client]) defines permea::core and permea::client.
# A component that is not asked for needs none of its libraries. Without a list, both are required.

include(CMakeFindDependencyMacro)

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

  find_dependency(absl CONFIG)
  if(permea_component STREQUAL "core")
    find_dependency(hwy CONFIG)
  else()
    find_dependency(Protobuf)
    find_dependency(gRPC CONFIG)
  endif()
  include(${permea_targets})
  set(permea_${permea_component}_FOUND TRUE)
endforeach()

unset(permea_components)
unset(permea_targets)
