add_subdirectory(process)
add_subdirectory(workers)
add_subdirectory(store)
add_subdirectory(specs)
add_subdirectory(archive)
add_subdirectory(jobs)
add_subdirectory(catalog)
add_subdirectory(scheduler)
add_subdirectory(manager)
add_subdirectory(query)
add_subdirectory(monitor)
add_subdirectory(access)
add_subdirectory(transport)
add_subdirectory(rpc)
add_subdirectory(web)

permea_room(permea_server GRPC permea_process absl::statusor)
target_link_libraries(permea_server PRIVATE permea_rpc permea_access gRPC::grpc++_reflection)

# Every build looks at the commit, and a new one recompiles version.cc alone.
set(PERMEA_COMMIT "" CACHE STRING "The commit to name in the version; default: that of the checkout")
set(version_file ${CMAKE_CURRENT_BINARY_DIR}/version.cc)
set(write_version ${CMAKE_COMMAND} -DOUTPUT=${version_file} -DVERSION=${PROJECT_VERSION}
    -DCOMMIT=${PERMEA_COMMIT} -DSOURCE_DIR=${PROJECT_SOURCE_DIR}
    -P ${CMAKE_CURRENT_SOURCE_DIR}/write_version.cmake)
execute_process(COMMAND ${write_version} COMMAND_ERROR_IS_FATAL ANY)
add_custom_target(permea_version COMMAND ${write_version} BYPRODUCTS ${version_file}
                  COMMENT "Looking at the commit" VERBATIM)
target_sources(permea_server PRIVATE ${version_file})
add_dependencies(permea_server permea_version)
set_source_files_properties(${version_file} PROPERTIES SKIP_PRECOMPILE_HEADERS ON
                            SKIP_UNITY_BUILD_INCLUSION ON)

add_subdirectory(program)
