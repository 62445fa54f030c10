permea_room(permea_rpc permea_jobs permea_core gRPC::grpc++_reflection)
