permea_room(permea_histogram permea_model absl::span)
