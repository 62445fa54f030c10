permea_room(permea_access GRPC permea_monitor gRPC::grpc++ OpenSSL::Crypto absl::statusor)
