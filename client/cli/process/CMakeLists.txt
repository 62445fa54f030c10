permea_room(permea_cli_process permea_cli_output absl::cleanup)
