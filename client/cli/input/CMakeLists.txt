permea_room(permea_cli_input absl::statusor absl::strings absl::time CLI11::CLI11 Iconv::Iconv)
# CLI11 takes far longer to optimise than it will ever spend running.
set_source_files_properties(command_line.cc PROPERTIES COMPILE_OPTIONS -O0 SKIP_PRECOMPILE_HEADERS ON)
