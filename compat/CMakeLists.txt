permea_room(permea_compat GRPC permea_proto absl::strings)

# Older versions of gRPC have no header that states their version.
if(gRPC_VERSION VERSION_GREATER_EQUAL 1.65)
  set_source_files_properties(grpc_log.cc PROPERTIES COMPILE_DEFINITIONS PERMEA_GRPC_LOGS_TO_ABSEIL
                              SKIP_PRECOMPILE_HEADERS ON)
  target_link_libraries(permea_compat PRIVATE absl::log_globals absl::log_initialize
                        absl::log_sink_registry)
endif()
