permea_room(permea_analysis permea_thermo Boost::headers)
