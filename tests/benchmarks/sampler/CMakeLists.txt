permea_room(permea_benchmarks permea_sampler permea_thermo absl::str_format Threads::Threads)
permea_program(permea-benchmark permea_benchmarks CLI11::CLI11)
# The baseline is only as quick as its loops over the vertices.
set_source_files_properties(plain_pivots.cc PROPERTIES COMPILE_OPTIONS -O3 SKIP_PRECOMPILE_HEADERS ON)
