permea_room(permea_walks permea_sampler permea_thermo absl::flat_hash_map)
