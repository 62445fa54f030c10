permea_room(permea_benchmarks permea_sampler permea_thermo absl::str_format Threads::Threads)
permea_program(permea-benchmark permea_benchmarks CLI11::CLI11)
