# Generated headers are system headers, which spares them our warnings.
set(generated ${PROJECT_BINARY_DIR}/generated)
file(MAKE_DIRECTORY ${generated})
add_custom_command(
  OUTPUT ${generated}/server/store/records.pb.h ${generated}/server/store/records.pb.cc
  COMMAND protobuf::protoc --cpp_out=${generated} -I${PROJECT_SOURCE_DIR}
          -I${PROJECT_SOURCE_DIR}/proto ${CMAKE_CURRENT_SOURCE_DIR}/records.proto
  DEPENDS records.proto ${PROJECT_SOURCE_DIR}/proto/permea/v1/job.proto)
# A target of its own, so that scripts/lint can have the code without compiling it.
add_custom_target(permea_records_code DEPENDS ${generated}/server/store/records.pb.h)
add_library(permea_records STATIC ${generated}/server/store/records.pb.cc)
target_include_directories(permea_records SYSTEM PUBLIC ${generated})
target_link_libraries(permea_records PUBLIC permea_proto)
add_dependencies(permea_records permea_records_code)

permea_room(permea_store GRPC permea_histogram permea_records permea_process absl::cleanup)
target_link_libraries(permea_store PRIVATE RocksDB::rocksdb-shared)
