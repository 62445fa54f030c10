permea_room(permea_rpc GRPC permea_jobs permea_access permea_monitor permea_core gRPC::grpc++_reflection)
