permea_room(permea_direct_sum permea_histogram)
permea_program(permea-query-benchmark GRPC permea_direct_sum permea_thermo permea_store
               permea_server permea_client permea_cli_process absl::cleanup)
target_compile_definitions(permea-query-benchmark PRIVATE PERMEA_PROGRAM="$<TARGET_FILE:permea>")
add_dependencies(permea-query-benchmark permea)
