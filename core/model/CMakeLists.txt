permea_room(permea_model permea_quantity absl::statusor absl::str_format)
