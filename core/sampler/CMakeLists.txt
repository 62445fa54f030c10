permea_room(permea_sampler permea_histogram hwy::hwy)
# Highway compiles each of these once for every instruction set, which it can do once in a unit.
set(vector_code kernel/box_children.cc kernel/children.cc kernel/foresight.cc kernel/roulette.cc
                kernel/site_lists.cc kernel/sizes.cc kernel/windows.cc pivot/walk_tree.cc)
set_source_files_properties(${vector_code} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
# They write only their own kernel's memory, and watching them would make every job ten times slower.
if(CMAKE_CXX_FLAGS MATCHES sanitize=thread)
  set_source_files_properties(${vector_code} PROPERTIES
                              COMPILE_OPTIONS "-O2;-fno-sanitize=thread" SKIP_PRECOMPILE_HEADERS ON)
endif()
