# What `cmake --install` installs, in two components: programs and development.

include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/permea)

# permea_install_library(NAME ROOM...): permea::NAME, its headers, and the rooms that it consists of.
function(permea_install_library name)
  install(TARGETS permea_public_${name} ${ARGN} EXPORT permea-${name}-targets COMPONENT development
          INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  install(EXPORT permea-${name}-targets NAMESPACE permea:: DESTINATION ${config_dir}
          COMPONENT development)
  get_target_property(headers permea_public_${name} PERMEA_HEADERS)
  foreach(header IN LISTS headers)
    cmake_path(GET header PARENT_PATH folder)
    install(FILES ${public_include_dir}/permea/${header}
            DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/permea/${folder} COMPONENT development)
  endforeach()
endfunction()

if(PERMEA_BUILD_CORE)
  permea_install_library(core permea_core permea_quantity permea_model permea_histogram permea_thermo
                         permea_exact permea_directed permea_sampler permea_analysis)
endif()
if(PERMEA_BUILD_CLIENT)
  permea_install_library(client permea_client permea_proto)
  install(DIRECTORY proto/permea ${PROJECT_BINARY_DIR}/proto/permea TYPE INCLUDE COMPONENT development
          FILES_MATCHING PATTERN *.proto PATTERN *.h)
endif()

write_basic_package_version_file(permea-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/permea-config.cmake cmake/permea-versions.cmake
              ${PROJECT_BINARY_DIR}/permea-config-version.cmake
        DESTINATION ${config_dir} COMPONENT development)
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DATAROOTDIR}/doc/libpermea-dev RENAME copyright
        COMPONENT development)

if(NOT PERMEA_BUILD_PROGRAMS)
  return()
endif()

set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME programs)
install(TARGETS permea permea-server)
install(FILES LICENSE TYPE DOC RENAME copyright)
# The notices of the libraries that are compiled in, where Debian keeps them.
foreach(package libboost-dev libcli11-dev libeigen3-dev libhdf5-dev nlohmann-json3-dev)
  install(FILES /usr/share/doc/${package}/copyright TYPE DOC RENAME copyright.${package} OPTIONAL)
endforeach()
install(FILES README.md TYPE DOC)
install(DIRECTORY docs TYPE DOC)
install(DIRECTORY deploy/kubernetes deploy/slurm DESTINATION ${CMAKE_INSTALL_DATADIR}/permea)

# The unit names the programs by their paths, which `cmake --install --prefix` can still change.
install(PROGRAMS deploy/serve DESTINATION libexec/permea)
install(CODE "set(prefix \"\${CMAKE_INSTALL_PREFIX}\")
              configure_file([[${PROJECT_SOURCE_DIR}/deploy/systemd/permea.service.in]]
                             [[${PROJECT_BINARY_DIR}/permea.service]] @ONLY)")
install(FILES ${PROJECT_BINARY_DIR}/permea.service DESTINATION lib/systemd/system)

# Unlike `all`, this leaves out the tests.
add_custom_target(permea_installed_files ALL)
add_dependencies(permea_installed_files permea permea-server permea_core_headers permea_client_headers)

find_program(PERMEA_HELP2MAN help2man DOC "The program that writes the manual pages")
if(PERMEA_HELP2MAN)
  add_custom_command(OUTPUT man1/permea.1.gz VERBATIM
                     COMMAND ${PROJECT_SOURCE_DIR}/deploy/shell/write-manual ${PERMEA_HELP2MAN}
                             $<TARGET_FILE_DIR:permea> man1
                     DEPENDS permea permea-server deploy/shell/write-manual)
  add_custom_target(permea_manual DEPENDS man1/permea.1.gz)
  add_dependencies(permea_installed_files permea_manual)
  install(DIRECTORY ${PROJECT_BINARY_DIR}/man1 TYPE MAN)
else()
  install(CODE [[message(NOTICE "The manual pages were left out, since help2man was not found. "
                                "To get them, install it, and configure and build again.")]])
endif()

foreach(program permea permea-server)
  install(FILES deploy/shell/completion.bash RENAME ${program}
          DESTINATION ${CMAKE_INSTALL_DATAROOTDIR}/bash-completion/completions)
endforeach()
