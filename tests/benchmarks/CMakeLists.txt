find_path(TERRACE_BOOST_INCLUDE_DIR boost/graph/sloan_ordering.hpp)
terrace_find(PTSCOTCH ptscotch.h ptscotch scotch)
terrace_find(KLU klu.h klu suitesparse)
terrace_find(UMFPACK umfpack.h umfpack suitesparse)
if(NOT (TARGET terrace::petsc AND TERRACE_METIS_FOUND AND TERRACE_CHOLMOD_FOUND AND TERRACE_PTSCOTCH_FOUND
        AND TERRACE_KLU_FOUND AND TERRACE_UMFPACK_FOUND AND TERRACE_BOOST_INCLUDE_DIR))
  message(STATUS "Terrace: no terrace-benchmark, which needs PETSc, METIS, SuiteSparse, PT-Scotch and Boost.Graph")
  return()
endif()

add_executable(terrace-benchmark EXCLUDE_FROM_ALL
  band.cpp boost_peers.cpp chart.cpp cliffs.cpp drawings.cpp families.cpp fill.cpp iterations.cpp lu.cpp main.cpp mumps.cpp phases.cpp ranks.cpp
  reading.cpp reorder.cpp scaling.cpp solve.cpp threads.cpp traffic.cpp trees.cpp)
set_target_properties(terrace-benchmark PROPERTIES UNITY_BUILD ON)
target_compile_options(terrace-benchmark PRIVATE $<$<BOOL:${TERRACE_QUICK_COMMANDS}>:-O0>)
# It defines MPI's functions, which PETSc's headers turn into macros.
set_source_files_properties(traffic.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_include_directories(terrace-benchmark SYSTEM PRIVATE ${TERRACE_BOOST_INCLUDE_DIR} ${TERRACE_PTSCOTCH_INCLUDE_DIR})
target_compile_definitions(terrace-benchmark PRIVATE OMPI_SKIP_MPICXX BOOST_ALLOW_DEPRECATED_HEADERS)
target_link_libraries(terrace-benchmark PRIVATE terrace_comparison terrace_test_support terrace::petsc terrace::spanning
                      ${TERRACE_PTSCOTCH_LIBRARY} ${TERRACE_SCOTCH_LIBRARY} ${TERRACE_KLU_LIBRARY} ${TERRACE_UMFPACK_LIBRARY})
