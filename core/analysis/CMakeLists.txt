permea_room(permea_analysis permea_exact permea_thermo Eigen3::Eigen)
