permea_room(permea_jobs GRPC permea_specs permea_workers)
