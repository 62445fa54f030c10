permea_room(permea_analysis permea_directed $<BUILD_INTERFACE:Eigen3::Eigen>)
