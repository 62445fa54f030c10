permea_room(permea_model absl::status absl::statusor absl::strings absl::str_format)
