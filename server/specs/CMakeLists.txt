permea_room(permea_specs GRPC permea_store permea_core)
