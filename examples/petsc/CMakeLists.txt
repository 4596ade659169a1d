# Copy this folder, and build it against an installed Terrace:
#   cmake -S . -B build -DCMAKE_BUILD_TYPE=Release -DCMAKE_PREFIX_PATH=~/.local && cmake --build build
cmake_minimum_required(VERSION 3.21)
project(petsc_example LANGUAGES C CXX)

find_package(terrace REQUIRED COMPONENTS petsc)

add_executable(petsc_cholesky petsc_cholesky.c)
target_link_libraries(petsc_cholesky PRIVATE terrace::petsc)
