file(GLOB definitions CONFIGURE_DEPENDS permea/v1/*.proto)
protobuf_generate(OUT_VAR messages PROTOS ${definitions} LANGUAGE cpp)
protobuf_generate(OUT_VAR stubs PROTOS permea/v1/service.proto LANGUAGE grpc
                  GENERATE_EXTENSIONS .grpc.pb.h .grpc.pb.cc
                  PLUGIN "protoc-gen-grpc=\$<TARGET_FILE:gRPC::grpc_cpp_plugin>")

# A target of its own, so that scripts/lint can have the code without compiling it.
add_custom_target(permea_proto_code DEPENDS ${messages} ${stubs})

add_library(permea_proto STATIC ${messages} ${stubs})
add_dependencies(permea_proto permea_proto_code)
target_precompile_headers(permea_proto REUSE_FROM permea_headers_grpc)
target_include_directories(permea_proto SYSTEM PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_BINARY_DIR}>)
target_link_libraries(permea_proto PUBLIC protobuf::libprotobuf gRPC::grpc++)
# service.proto has no messages, so no code refers to its descriptor and the linker would drop it.
# Reflection needs it.
target_link_options(permea_proto INTERFACE
                    LINKER:--undefined=descriptor_table_permea_2fv1_2fservice_2eproto)

# Optimising the code around gRPC under a sanitizer takes far longer than the tests would gain.
if(PROJECT_IS_TOP_LEVEL AND CMAKE_CXX_FLAGS MATCHES -fsanitize)
  target_compile_options(permea_headers_grpc PRIVATE -O0)
  target_compile_options(permea_proto PUBLIC -O0)
endif()
