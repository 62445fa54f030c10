permea_room(permea_cli_output absl::statusor absl::strings absl::str_format)
