permea_room(permea_client GRPC permea_proto absl::statusor absl::strings absl::str_format)

add_subdirectory(cli)
