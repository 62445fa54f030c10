permea_room(permea_jobs permea_store permea_sampler permea_exact Threads::Threads)
