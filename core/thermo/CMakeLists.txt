permea_room(permea_thermo permea_histogram hwy::hwy $<BUILD_INTERFACE:Eigen3::Eigen>)
# Highway can include only one file again in each unit.
set_source_files_properties(sums/tile_sums.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
# These sums feed no tally, and round by instruction set anyway, so they may fuse products and sums.
set_source_files_properties(sums/merge.cc sums/tile_sums.cc PROPERTIES
                            COMPILE_OPTIONS -ffp-contract=fast SKIP_PRECOMPILE_HEADERS ON)
