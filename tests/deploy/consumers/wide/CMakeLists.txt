# Programs that use the promised headers widely. tests/release compares what they print with what
# they printed for each release, so only ever add to them.
cmake_minimum_required(VERSION 3.22)
project(wide LANGUAGES CXX)

find_package(permea 0.1 REQUIRED COMPONENTS core client)
foreach(part core client)
  add_executable(wide_${part} wide_${part}.cc)
  target_link_libraries(wide_${part} PRIVATE permea::${part})
endforeach()
