add_subdirectory(store)
add_subdirectory(archive)
add_subdirectory(jobs)
add_subdirectory(rpc)

permea_room(permea_server GRPC absl::statusor)
target_link_libraries(permea_server PRIVATE permea_rpc)
target_compile_definitions(permea_server PRIVATE PERMEA_VERSION="${PROJECT_VERSION}")

permea_program(permea-server permea_server CLI11::CLI11)
# CLI11 takes far longer to optimise than it will ever spend running.
set_source_files_properties(main.cc PROPERTIES COMPILE_OPTIONS -O0 SKIP_PRECOMPILE_HEADERS ON)
