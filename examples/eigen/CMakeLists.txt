# Copy this folder, and build it against an installed Terrace:
#   cmake -S . -B build -DCMAKE_BUILD_TYPE=Release -DCMAKE_PREFIX_PATH=~/.local && cmake --build build
cmake_minimum_required(VERSION 3.21)
project(eigen_example LANGUAGES CXX)

find_package(terrace REQUIRED COMPONENTS eigen)

add_executable(eigen_cholesky eigen_cholesky.cpp)
target_link_libraries(eigen_cholesky PRIVATE terrace::eigen)

add_executable(eigen_reorder eigen_reorder.cpp)
target_link_libraries(eigen_reorder PRIVATE terrace::eigen)
