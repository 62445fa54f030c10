permea_room(permea_process absl::statusor absl::strings absl::str_format Threads::Threads)
