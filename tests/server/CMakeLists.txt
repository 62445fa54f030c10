permea_test(server_test GRPC permea_server permea_jobs)
add_dependencies(server_test permea-server)
target_compile_definitions(server_test PRIVATE PERMEA_SERVER_PROGRAM="$<TARGET_FILE:permea-server>")
