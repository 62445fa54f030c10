permea_room(permea_web GRPC permea_compat absl::statusor)
target_link_libraries(permea_web PRIVATE permea_page Boost::headers OpenSSL::SSL)
# Beast is slow to compile, so it has one unit to itself.
set_source_files_properties(http_exchange.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
