file(GLOB definitions CONFIGURE_DEPENDS permea/v1/*.proto)
add_library(permea_proto STATIC ${definitions})
target_include_directories(permea_proto SYSTEM PUBLIC ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(permea_proto PUBLIC protobuf::libprotobuf gRPC::grpc++)
protobuf_generate(TARGET permea_proto LANGUAGE cpp)
protobuf_generate(TARGET permea_proto PROTOS permea/v1/service.proto LANGUAGE grpc
                  GENERATE_EXTENSIONS .grpc.pb.h .grpc.pb.cc
                  PLUGIN "protoc-gen-grpc=\$<TARGET_FILE:gRPC::grpc_cpp_plugin>")
