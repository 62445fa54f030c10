permea_room(permea_analysis permea_exact permea_thermo $<BUILD_INTERFACE:Eigen3::Eigen>)
