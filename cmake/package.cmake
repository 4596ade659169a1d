# Installs the CMake package and the pkg-config files.

include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/terrace)
install(EXPORT terrace NAMESPACE terrace:: FILE terrace-targets.cmake DESTINATION ${package_dir})
configure_package_config_file(cmake/terrace-config.cmake.in terrace-config.cmake INSTALL_DESTINATION ${package_dir})
write_basic_package_version_file(terrace-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/terrace-config.cmake ${PROJECT_BINARY_DIR}/terrace-config-version.cmake
        DESTINATION ${package_dir})

# Paths start from the file's own place, so that `cmake --install --prefix` gives a working file.
function(terrace_pkg_config name requires libraries)
  file(RELATIVE_PATH to_headers ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
  configure_file(cmake/terrace.pc.in ${name}.pc @ONLY)
  install(FILES ${PROJECT_BINARY_DIR}/${name}.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endfunction()

set(eigen_module "")
if(Eigen3_FOUND)
  set(eigen_module eigen3)
endif()
terrace_pkg_config(terrace "${eigen_module}" "-lterrace ${TERRACE_AMD_LIBRARY} ${TERRACE_CAMD_LIBRARY} -pthread")
terrace_pkg_config(terrace-c "" "-Wl,-rpath,\${libdir} -lterrace_c")
if(TERRACE_PETSC_FOUND)
  terrace_pkg_config(terrace-petsc ${TERRACE_PETSC_MODULE_NAME} "-Wl,-rpath,\${libdir} -lterrace_petsc")
endif()
