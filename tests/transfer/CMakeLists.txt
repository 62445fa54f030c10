permea_test(transfer_test GRPC permea_jobs permea_thermo)
