permea_room(permea_jobs GRPC permea_store permea_sampler permea_exact Threads::Threads)
