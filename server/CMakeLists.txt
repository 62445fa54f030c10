add_subdirectory(store)
add_subdirectory(jobs)
add_subdirectory(rpc)

permea_room(permea_server absl::statusor)
target_link_libraries(permea_server PRIVATE permea_rpc)
target_compile_definitions(permea_server PRIVATE PERMEA_VERSION="${PROJECT_VERSION}")

permea_program(permea-server permea_server CLI11::CLI11)
