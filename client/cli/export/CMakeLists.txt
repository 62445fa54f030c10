permea_room(permea_cli_export GRPC permea_proto permea_cli_output)
target_link_libraries(permea_cli_export PRIVATE hdf5::hdf5_hl HDF5::HDF5)
# HDF5 lists the libraries of its network drivers, which nothing here uses.
target_link_options(permea_cli_export INTERFACE LINKER:--as-needed)
