# Only scripts/sanitize links it; this target keeps it compiled and linted.
add_library(permea_grpc_ordering OBJECT grpc_ordering.cc)
target_compile_options(permea_grpc_ordering PRIVATE ${PERMEA_WARNINGS})
target_link_libraries(permea_grpc_ordering PRIVATE gRPC::grpc)
