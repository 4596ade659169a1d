# Installs the CMake package and the pkg-config files, and describes the Debian package.

include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/terrace)
install(EXPORT terrace NAMESPACE terrace:: FILE terrace-targets.cmake DESTINATION ${package_dir})
configure_package_config_file(cmake/terrace-config.cmake.in terrace-config.cmake INSTALL_DESTINATION ${package_dir}
                              PATH_VARS CMAKE_INSTALL_INCLUDEDIR)
write_basic_package_version_file(terrace-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/terrace-config.cmake ${PROJECT_BINARY_DIR}/terrace-config-version.cmake
              cmake/terrace-languages.cmake DESTINATION ${package_dir})
install(FILES LICENSE README.md TYPE DOC)
install(DIRECTORY docs TYPE DOC)

# Paths start from the file's own place, so that `cmake --install --prefix` gives a working file.
function(terrace_pkg_config name requires libraries)
  file(RELATIVE_PATH to_headers ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
  configure_file(cmake/terrace.pc.in ${name}.pc @ONLY)
  install(FILES ${PROJECT_BINARY_DIR}/${name}.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endfunction()

set(eigen_module "")
if(TERRACE_EIGEN_FOUND)
  set(eigen_module eigen3)
endif()
list(JOIN TERRACE_AMD_LIBRARIES " " amd_libraries)
terrace_pkg_config(terrace "${eigen_module}" "-lterrace ${amd_libraries} -pthread")
terrace_pkg_config(terrace-c "" "-Wl,-rpath,\${libdir} -lterrace_c")
if(TERRACE_PETSC_FOUND)
  terrace_pkg_config(terrace-petsc ${petsc_module} "-Wl,-rpath,\${libdir} -lterrace_petsc")
endif()

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_STRIP_FILES ON)
  set(CPACK_PACKAGE_CONTACT "The Terrace project" CACHE STRING "The maintainer named in the Debian package")
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION math)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libeigen3-dev")
  if(TERRACE_AMD_FOUND)
    # The static core and its CMake target name these libraries.
    set(CPACK_DEBIAN_PACKAGE_DEPENDS "libsuitesparse-dev")
  endif()
  include(CPack)
endif()
