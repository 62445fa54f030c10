permea_room(permea_thermo permea_histogram hwy::hwy)
