# A project of a user's, which takes Terrace from an installation or, given TERRACE_GIT_URL, from git.
cmake_minimum_required(VERSION 3.21)
project(consumer LANGUAGES C CXX Fortran)

if(TERRACE_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(terrace GIT_REPOSITORY ${TERRACE_GIT_URL} GIT_TAG ${TERRACE_GIT_TAG})
  FetchContent_MakeAvailable(terrace)
else()
  find_package(terrace 0.1 REQUIRED COMPONENTS terrace eigen petsc cholmod c metis spanning)
endif()

enable_testing()

add_executable(with_eigen with_eigen.cpp)
target_link_libraries(with_eigen PRIVATE terrace::eigen terrace::cholmod terrace::spanning)
add_test(NAME with_eigen COMMAND with_eigen)

add_executable(with_c with_c.c)
target_link_libraries(with_c PRIVATE terrace::c)
add_test(NAME with_c COMMAND with_c)

add_executable(with_fortran with_fortran.f90)
target_link_libraries(with_fortran PRIVATE terrace::fortran)
add_test(NAME with_fortran COMMAND with_fortran)
