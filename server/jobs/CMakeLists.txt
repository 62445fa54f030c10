permea_room(permea_jobs GRPC permea_archive permea_sampler permea_exact permea_process Threads::Threads)
