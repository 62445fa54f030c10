permea_room(permea_soak GRPC permea_client)
permea_program(permea-soak GRPC permea_soak)
target_compile_definitions(permea_soak PRIVATE PERMEA_SERVER_PROGRAM="$<TARGET_FILE:permea-server>")
add_dependencies(permea_soak permea-server)
