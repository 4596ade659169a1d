# An Eigen user's project with no build type, which finds its Eigen after it has added Terrace.
cmake_minimum_required(VERSION 3.21)
project(eigen_only LANGUAGES CXX)

include(FetchContent)
FetchContent_Declare(terrace SOURCE_DIR ${CMAKE_CURRENT_SOURCE_DIR}/../../..)
FetchContent_MakeAvailable(terrace)
if(DEFINED Eigen3_DIR AND NOT EIGEN_CHOSEN)
  message(FATAL_ERROR "Terrace chose an Eigen before this project could")
endif()
find_package(Eigen3 ${EIGEN_VERSION} REQUIRED NO_MODULE)
set(EIGEN_CHOSEN TRUE CACHE INTERNAL "")

add_executable(app ../../../examples/eigen/eigen_cholesky.cpp)
target_link_libraries(app PRIVATE terrace::eigen)
install(TARGETS app)
