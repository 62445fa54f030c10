permea_room(permea_access GRPC permea_monitor permea_compat gRPC::grpc++ OpenSSL::Crypto absl::statusor)
