permea_room(permea_rpc permea_jobs gRPC::grpc++_reflection)
