# Finds what Terrace builds on. Only threads are required; each other part says when it is left out.

find_package(Threads REQUIRED)

# Sets TERRACE_<name>_FOUND, _INCLUDE_DIR and _LIBRARY for a library that ships no CMake package.
function(terrace_find name header library)
  find_path(TERRACE_${name}_INCLUDE_DIR ${header} PATH_SUFFIXES suitesparse scotch)
  find_library(TERRACE_${name}_LIBRARY ${library})
  if(TERRACE_${name}_INCLUDE_DIR AND TERRACE_${name}_LIBRARY)
    set(TERRACE_${name}_FOUND TRUE PARENT_SCOPE)
  endif()
endfunction()

if(TERRACE_WITH_SUITESPARSE)
  terrace_find(AMD amd.h amd)
  terrace_find(CAMD camd.h camd)
  terrace_find(CHOLMOD cholmod.h cholmod)
endif()
if(TERRACE_AMD_FOUND AND TERRACE_CAMD_FOUND)
  set(TERRACE_AMD_LIBRARIES ${TERRACE_AMD_LIBRARY} ${TERRACE_CAMD_LIBRARY})
else()
  set(TERRACE_AMD_FOUND FALSE)
  message(STATUS "Terrace: building without SuiteSparse, so levelnd is not compared with AMD and may fill a little "
                 "more on small or very sparse graphs (Debian: libsuitesparse-dev)")
endif()
terrace_find(METIS metis.h metis)

if(PROJECT_IS_TOP_LEVEL OR TERRACE_BUILD_EXAMPLES)
  terrace_find(SCOTCH scotch.h scotch)
  terrace_find(SCOTCH_ERRORS scotch.h scotcherr)
  terrace_find(MUMPS dmumps_c.h dmumps)
  if(NOT TARGET Eigen3::Eigen)
    find_package(Eigen3 QUIET NO_MODULE)
  endif()
  if(TARGET Eigen3::Eigen AND NOT (Eigen3_VERSION AND Eigen3_VERSION VERSION_LESS 3.4))
    set(TERRACE_EIGEN_FOUND TRUE)
  endif()
  find_package(ZLIB QUIET)
  find_package(CLI11 QUIET)
  find_package(nlohmann_json QUIET)
endif()

include(${CMAKE_CURRENT_LIST_DIR}/petsc.cmake)
