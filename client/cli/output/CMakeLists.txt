permea_room(permea_cli_output absl::statusor absl::strings absl::str_format)
target_link_libraries(permea_cli_output PRIVATE nlohmann_json::nlohmann_json)
