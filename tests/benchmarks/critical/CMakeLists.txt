permea_room(permea_bank permea_analysis Eigen3::Eigen)
permea_program(permea-critical-benchmark permea_bank)
