# Installs the libraries, their descriptions for CMake and pkg-config, and the command.

include(CMakePackageConfigHelpers)
set(package_directory "${CMAKE_INSTALL_LIBDIR}/cmake/rdfbulk")

install(TARGETS rdfbulk_static rdfbulk_shared EXPORT rdfbulk)
install(FILES include/rdfbulk.h include/rdfbulk.hpp TYPE INCLUDE)
install(FILES LICENSE-APACHE LICENSE-MIT DESTINATION "${CMAKE_INSTALL_DATAROOTDIR}/doc/rdfbulk")

install(EXPORT rdfbulk NAMESPACE rdfbulk:: FILE rdfbulk-targets.cmake
  DESTINATION "${package_directory}")
write_basic_package_version_file(rdfbulk-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/rdfbulk-config.cmake "${PROJECT_BINARY_DIR}/rdfbulk-config-version.cmake"
  DESTINATION "${package_directory}")

# `cmake --install --prefix` can change the prefix, so rdfbulk.pc is written only then.
list(JOIN rdfbulk_system_libraries " " private_libraries)
foreach(kind LIBDIR INCLUDEDIR)
  set(pc_${kind} "${CMAKE_INSTALL_${kind}}")
  if(NOT IS_ABSOLUTE "${pc_${kind}}")
    string(PREPEND pc_${kind} "\${prefix}/")
  endif()
endforeach()
set(pc_prefix "@pc_prefix@")
configure_file(cmake/rdfbulk.pc.in rdfbulk.pc.in @ONLY)
install(CODE "
  get_filename_component(pc_prefix \"\${CMAKE_INSTALL_PREFIX}\" ABSOLUTE)
  string(REPLACE \" \" \"\\\\ \" pc_prefix \"\${pc_prefix}\")
  configure_file(\"${PROJECT_BINARY_DIR}/rdfbulk.pc.in\" \"${PROJECT_BINARY_DIR}/rdfbulk.pc\" @ONLY)")
install(FILES "${PROJECT_BINARY_DIR}/rdfbulk.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")

if(RDFBULK_COMMAND)
  install(PROGRAMS "${rdfbulk_program}" TYPE BIN)
  if(rdfbulk_manual)
    install(DIRECTORY "${PROJECT_BINARY_DIR}/man1" TYPE MAN)
    install(DIRECTORY "${rdfbulk_share}/" TYPE DATA)
  endif()
endif()
