permea_room(permea_sampler permea_histogram hwy::hwy)
target_include_directories(permea_sampler SYSTEM PRIVATE ${PERMEA_RANDOM123_INCLUDE_DIR})
