permea_room(permea_query GRPC permea_catalog)
