permea_room(permea_thermo permea_histogram hwy::hwy)
# Highway can include only one file again in each unit.
set_source_files_properties(tile_sums.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
