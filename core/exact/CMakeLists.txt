permea_room(permea_exact permea_histogram absl::flat_hash_map)
