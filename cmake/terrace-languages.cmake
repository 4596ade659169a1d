# The targets that depend on the user's project: on its Eigen, and on its Fortran compiler.
# Both Terrace's build and its installed package use this.

function(terrace_link_eigen_now target)
  if(NOT TARGET Eigen3::Eigen)
    # Without a version, so that a choice already made in Eigen3_DIR stands. The header checks for 3.4.
    find_package(Eigen3 QUIET NO_MODULE)
  endif()
  if(TARGET Eigen3::Eigen)
    target_link_libraries(${target} INTERFACE $<BUILD_INTERFACE:Eigen3::Eigen>)
  endif()
endfunction()

# Waits until the end of `directory`, since the project may yet find an Eigen of its own choice.
function(terrace_link_eigen target directory)
  if(TARGET Eigen3::Eigen OR CMAKE_VERSION VERSION_LESS 3.19)
    terrace_link_eigen_now(${target})
  else()
    cmake_language(EVAL CODE "cmake_language(DEFER DIRECTORY [[${directory}]] CALL terrace_link_eigen_now ${target})")
  endif()
endfunction()

# Module files differ between compilers, so the module is built from its source by the project that uses it.
function(terrace_add_fortran source)
  if(CMAKE_Fortran_COMPILER_LOADED AND NOT TARGET terrace_fortran)
    set(modules ${CMAKE_CURRENT_BINARY_DIR}/terrace-modules)
    add_library(terrace_fortran STATIC EXCLUDE_FROM_ALL ${source})
    add_library(terrace::fortran ALIAS terrace_fortran)
    set_target_properties(terrace_fortran PROPERTIES Fortran_MODULE_DIRECTORY ${modules} POSITION_INDEPENDENT_CODE ON)
    target_include_directories(terrace_fortran INTERFACE ${modules})
    target_link_libraries(terrace_fortran PUBLIC terrace::c)
  endif()
endfunction()
