permea_room(permea_archive GRPC permea_specs)
target_link_libraries(permea_archive PRIVATE ZLIB::ZLIB zstd::libzstd_shared)
