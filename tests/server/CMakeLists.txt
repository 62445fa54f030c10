permea_test(server_test GRPC permea_server permea_rpc permea_client permea_specimens)
add_dependencies(server_test permea-server)
target_compile_definitions(server_test PRIVATE PERMEA_SERVER_PROGRAM="$<TARGET_FILE:permea-server>"
    PERMEA_WRITE_VERSION="${PROJECT_SOURCE_DIR}/server/write_version.cmake")
