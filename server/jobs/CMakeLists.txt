permea_room(permea_jobs permea_store permea_core Threads::Threads)
