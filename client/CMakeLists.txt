permea_room(permea_client GRPC permea_proto absl::statusor absl::strings absl::str_format)

if(PERMEA_BUILD_PROGRAMS)
  add_subdirectory(web)
  add_subdirectory(cli)
endif()
