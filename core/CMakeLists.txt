# base and lattice have only headers.
add_subdirectory(quantity)
add_subdirectory(model)
add_subdirectory(histogram)
add_subdirectory(thermo)
add_subdirectory(sampler)
add_subdirectory(walks)
add_subdirectory(exact)
add_subdirectory(directed)
add_subdirectory(analysis)

add_library(permea_core INTERFACE)
target_link_libraries(permea_core INTERFACE permea_sampler permea_thermo permea_exact permea_analysis)
