permea_room(permea_monitor GRPC permea_proto absl::statusor absl::strings absl::time)
target_link_libraries(permea_monitor PRIVATE permea_compat nlohmann_json::nlohmann_json prometheus-cpp::pull)
