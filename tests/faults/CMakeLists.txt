permea_test(faults_test GRPC permea_server permea_manager permea_cli_output
            nlohmann_json::nlohmann_json ${CMAKE_DL_LIBS})
target_sources(faults_test PRIVATE ../server/checks.cc ../server/served.cc
                                   ../end_to_end/terminal.cc)
target_compile_definitions(faults_test PRIVATE PERMEA_PROGRAMS="$<TARGET_FILE_DIR:permea>")
add_dependencies(faults_test permea permea-server)
