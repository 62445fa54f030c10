permea_room(permea_settings permea_server permea_web CLI11::CLI11)
# CLI11 takes far longer to optimise than it will ever spend running.
set_source_files_properties(settings.cc PROPERTIES COMPILE_OPTIONS -O0 SKIP_PRECOMPILE_HEADERS ON)
permea_program(permea-server GRPC permea_settings)
