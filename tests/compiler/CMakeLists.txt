# A status that is dropped does not compile, whichever library it comes from.
foreach(library absl rocksdb grpc)
  set(target dropped_${library}_status)
  add_library(${target} OBJECT EXCLUDE_FROM_ALL dropped_status.cc)
  set_target_properties(${target} PROPERTIES EXPORT_COMPILE_COMMANDS OFF)  # nothing to lint
  target_compile_definitions(${target} PRIVATE PERMEA_LIBRARY=${library})
  permea_set_up(${target} permea_headers PRIVATE GRPC permea_proto RocksDB::rocksdb-shared)
  add_test(NAME compiler.${target}
           COMMAND ${CMAKE_COMMAND} --build ${PROJECT_BINARY_DIR} --target ${target})
  set_tests_properties(compiler.${target} PROPERTIES RUN_SERIAL ON
                       PASS_REGULAR_EXPRESSION "error: ignoring return[^\n]*nodiscard")
endforeach()
