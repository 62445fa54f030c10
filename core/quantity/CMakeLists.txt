permea_room(permea_quantity absl::status absl::strings)
