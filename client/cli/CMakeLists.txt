add_subdirectory(input)
add_subdirectory(output)
add_subdirectory(process)
add_subdirectory(figure)
add_subdirectory(export)

# The server is linked for the embedded mode alone, and is reached through gRPC like any other.
permea_room(permea_cli GRPC permea_client permea_server permea_cli_figure permea_cli_input)
target_link_libraries(permea_cli PRIVATE permea_cli_export permea_compat permea_web OpenSSL::Crypto)
permea_program(permea GRPC permea_cli)
