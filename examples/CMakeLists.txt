function(terrace_program name source)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE ${ARGN})
  terrace_warnings(${name})
endfunction()

if(Eigen3_FOUND)
  terrace_program(eigen_cholesky eigen_cholesky.cpp terrace::eigen)
endif()
if(TERRACE_PETSC_FOUND)
  terrace_program(petsc_cholesky petsc_cholesky.c terrace::petsc)
  if(TERRACE_MUMPS_FOUND AND TERRACE_PETSC_IS_REAL)
    terrace_program(distributed_mumps distributed_mumps.c terrace::petsc ${TERRACE_MUMPS_LIBRARY})
    target_include_directories(distributed_mumps SYSTEM PRIVATE ${TERRACE_MUMPS_INCLUDE_DIR})
  endif()
endif()

if(NOT (Eigen3_FOUND AND ZLIB_FOUND AND CLI11_FOUND AND nlohmann_json_FOUND))
  message(STATUS "Terrace: building without the commands, which need Eigen, zlib, CLI11 and nlohmann-json")
  return()
endif()

# Everything of terrace-compare but its main, which the tests and benchmarks use too.
add_library(terrace_comparison STATIC
  compare/advice.cpp compare/chart.cpp compare/comparison.cpp compare/contenders.cpp compare/model_problem.cpp
  compare/patterns.cpp compare/peers.cpp compare/picture.cpp compare/progress.cpp compare/records.cpp
  compare/report.cpp compare/settings.cpp compare/solvers.cpp compare/tables.cpp)
target_include_directories(terrace_comparison PUBLIC .)
target_link_libraries(terrace_comparison PUBLIC terrace::eigen terrace_files
                                         PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json Threads::Threads)
target_compile_definitions(terrace_comparison PRIVATE TERRACE_VERSION="${PROJECT_VERSION}"
                                                      TERRACE_LIBRARY_FOLDER="${CMAKE_INSTALL_LIBDIR}")
terrace_warnings(terrace_comparison)
foreach(peer METIS SCOTCH CHOLMOD)
  if(TERRACE_${peer}_FOUND)
    target_compile_definitions(terrace_comparison PUBLIC TERRACE_HAS_${peer})
    target_include_directories(terrace_comparison SYSTEM PUBLIC ${TERRACE_${peer}_INCLUDE_DIR})
    target_link_libraries(terrace_comparison PUBLIC ${TERRACE_${peer}_LIBRARY})
  endif()
endforeach()
if(TERRACE_SCOTCH_FOUND AND TERRACE_SCOTCH_ERRORS_FOUND)
  target_link_libraries(terrace_comparison PUBLIC ${TERRACE_SCOTCH_ERRORS_LIBRARY})
endif()
if(TERRACE_CHOLMOD_FOUND)
  target_link_libraries(terrace_comparison PUBLIC terrace::cholmod)
endif()
if(TERRACE_PETSC_FOUND)
  target_sources(terrace_comparison PRIVATE compare/petsc_peer.cpp)
  target_compile_definitions(terrace_comparison PUBLIC TERRACE_HAS_PETSC)
  target_link_libraries(terrace_comparison PRIVATE terrace_petsc_dependency)
endif()
if(TERRACE_PETSC_FOUND AND TERRACE_MUMPS_FOUND)
  target_sources(terrace_comparison PRIVATE compare/mumps_solver.cpp)
  target_compile_definitions(terrace_comparison PUBLIC TERRACE_HAS_MUMPS)
  target_include_directories(terrace_comparison SYSTEM PRIVATE ${TERRACE_MUMPS_INCLUDE_DIR})
  target_link_libraries(terrace_comparison PRIVATE ${TERRACE_MUMPS_LIBRARY})
endif()

terrace_program(terrace-compare compare/main.cpp terrace_comparison)

terrace_program(terrace-circuit "circuit/main.cpp;circuit/formula.cpp" terrace_spice CLI11::CLI11 nlohmann_json::nlohmann_json)
target_include_directories(terrace-circuit PRIVATE .)
target_compile_definitions(terrace-circuit PRIVATE TERRACE_VERSION="${PROJECT_VERSION}")

install(TARGETS terrace-compare terrace-circuit)

# All that gets installed, without the tests.
add_custom_target(terrace_products)
foreach(product terrace-compare terrace-circuit terrace_petsc terrace_c terrace_metis)
  if(TARGET ${product})
    add_dependencies(terrace_products ${product})
  endif()
endforeach()
