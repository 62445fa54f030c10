permea_test(end_to_end_test permea_cli_output nlohmann_json::nlohmann_json)
target_compile_definitions(end_to_end_test PRIVATE PERMEA_PROGRAMS="$<TARGET_FILE_DIR:permea>")
add_dependencies(end_to_end_test permea permea-server)
