find_package(GTest QUIET)
if(NOT TARGET GTest::gmock OR NOT TERRACE_AMD_FOUND)
  message(STATUS "Terrace: building without the tests (Debian: libgmock-dev libsuitesparse-dev)")
  return()
endif()
include(GoogleTest)
# A Python with SciPy is best. The one first on the path may be a bare one beside the system's.
find_program(first_python python3 NO_CACHE)
if(NOT TERRACE_ENVIRONMENT)
  set(system_python /usr/bin/python3)
endif()
foreach(python ${first_python} ${system_python})
  execute_process(COMMAND ${python} -c "import scipy" RESULT_VARIABLE lacks_scipy OUTPUT_QUIET ERROR_QUIET)
  if(NOT lacks_scipy AND NOT Python3_EXECUTABLE)
    set(Python3_EXECUTABLE ${python})
  endif()
endforeach()
find_package(Python3 QUIET COMPONENTS Interpreter)

set(TERRACE_MATRICES ${PROJECT_SOURCE_DIR}/../shared/matrices CACHE PATH "An optional matrix collection; its tests skip without it")
set(timeout 600)
# Lets the tests run in a container: as root, on fewer cores than ranks, and over shared memory alone.
set(mpi_environment OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
                    OMPI_MCA_btl=self,vader OMPI_MCA_ess_singleton_isolated=1 OPENBLAS_NUM_THREADS=1
                    OMP_WAIT_POLICY=passive GTEST_COLOR=no)

add_library(terrace_test_support STATIC test_support/cliffs.cpp test_support/elements.cpp test_support/graphs.cpp
            test_support/saddle_mixtures.cpp test_support/sequences.cpp test_support/thread_ranks.cpp)
target_include_directories(terrace_test_support PUBLIC . ${PROJECT_SOURCE_DIR}/plugin)
target_compile_definitions(terrace_test_support PUBLIC TERRACE_MATRICES="${TERRACE_MATRICES}")
target_include_directories(terrace_test_support SYSTEM PUBLIC ${TERRACE_AMD_INCLUDE_DIR})
target_link_libraries(terrace_test_support PUBLIC terrace ${TERRACE_AMD_LIBRARY} ${TERRACE_CAMD_LIBRARY})

function(terrace_test_program name)
  cmake_parse_arguments(PARSE_ARGV 1 test "" "" "SOURCES;LIBRARIES")
  add_executable(${name} ${test_SOURCES})
  target_link_libraries(${name} PRIVATE ${test_LIBRARIES} terrace_test_support GTest::gmock)
  # The tests spend their time in the library, and compile much sooner like this.
  target_compile_options(${name} PRIVATE -O0)
  set_target_properties(${name} PROPERTIES UNITY_BUILD ON)
endfunction()

function(terrace_test name)
  terrace_test_program(${name} ${ARGN})
  target_link_libraries(${name} PRIVATE GTest::gtest_main)
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES PROPERTIES TIMEOUT ${timeout})
endfunction()

function(terrace_command_test name)
  if(Python3_FOUND)
    add_test(NAME Commands.${name} COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/commands/${name}_test.py)
    set_tests_properties(Commands.${name} PROPERTIES TIMEOUT ${timeout} SKIP_RETURN_CODE 77
                                                     ENVIRONMENT "TERRACE_BUILD=${PROJECT_BINARY_DIR};${mpi_environment}")
  endif()
endfunction()

terrace_test(plugin_tests
  SOURCES plugin/base/graph_test.cpp plugin/base/peripheral_test.cpp plugin/distributed/distributed_test.cpp
          plugin/envelope/envelope_test.cpp plugin/incomplete/mdf_test.cpp
          plugin/levelnd/building_blocks_test.cpp plugin/levelnd/corners_test.cpp
          plugin/levelnd/dissection_test.cpp plugin/levelnd/forecast_test.cpp plugin/levelnd/policy_test.cpp
          plugin/levelnd/reorderer_test.cpp plugin/levelnd/separator_test.cpp plugin/orderings_test.cpp
          plugin/pivoting/factor_check_test.cpp plugin/pivoting/lu_test.cpp plugin/pivoting/saddle_test.cpp
          plugin/quality_test.cpp adapters/c_test.cpp
  LIBRARIES terrace::c)
target_compile_definitions(plugin_tests PRIVATE TERRACE_FIGURES="${CMAKE_CURRENT_SOURCE_DIR}/figures")
terrace_test(thread_tests SOURCES plugin/base/scratch_test.cpp plugin/base/thread_count_test.cpp plugin/thread_test.cpp)
find_package(OpenMP QUIET COMPONENTS CXX)
terrace_test(host_tests SOURCES plugin/host_test.cpp LIBRARIES $<TARGET_NAME_IF_EXISTS:OpenMP::OpenMP_CXX>)
# Lets the test make allocate_scratch fail, which within an arena never calls operator new.
target_link_options(host_tests PRIVATE LINKER:--wrap=_ZN7terrace6detail16allocate_scratchEm)
foreach(name docs enable hosts hunt lu python)
  terrace_command_test(${name})
endforeach()

if(TERRACE_EIGEN_FOUND)
  terrace_test(spanning_tests SOURCES plugin/spanning/spanning_test.cpp LIBRARIES terrace::spanning Eigen3::Eigen)
  terrace_test(eigen_tests SOURCES adapters/eigen/cholesky_test.cpp adapters/eigen/columns_test.cpp adapters/eigen/lu_test.cpp
               LIBRARIES terrace::eigen)
  add_library(eigen_solvers MODULE programs/eigen_solvers.cpp)
  target_link_libraries(eigen_solvers PRIVATE terrace::eigen)
  target_compile_options(eigen_solvers PRIVATE -O0)
endif()

if(TERRACE_EIGEN_FOUND AND TARGET terrace::cholmod)
  terrace_test(cholmod_tests SOURCES adapters/cholmod_test.cpp LIBRARIES terrace::cholmod)
endif()

if(TARGET terrace::metis)
  terrace_test(metis_tests SOURCES adapters/metis_test.cpp LIBRARIES terrace::metis)
  target_include_directories(metis_tests SYSTEM PRIVATE ${TERRACE_METIS_INCLUDE_DIR})
  if(TERRACE_CHOLMOD_FOUND)
    foreach(program plain_cholmod plain_cholmod_relinked)
      add_executable(${program} programs/plain_cholmod.c)
      target_include_directories(${program} SYSTEM PRIVATE ${TERRACE_CHOLMOD_INCLUDE_DIR})
    endforeach()
    target_link_libraries(plain_cholmod PRIVATE ${TERRACE_CHOLMOD_LIBRARY})
    target_link_libraries(plain_cholmod_relinked PRIVATE -Wl,--no-as-needed terrace::metis ${TERRACE_CHOLMOD_LIBRARY})
  endif()
endif()

if(TARGET terrace::petsc)
  terrace_test_program(petsc_tests
    SOURCES adapters/petsc/check_test.cpp adapters/petsc/distributed_test.cpp adapters/petsc/guest_test.cpp
            adapters/petsc/hunt_test.cpp adapters/petsc/mdf_test.cpp
            adapters/petsc/ordering_test.cpp adapters/petsc/pivoting_test.cpp
            adapters/petsc/ranks_test.cpp adapters/petsc/saddle_test.cpp adapters/petsc/solvers_test.cpp
            ${PROJECT_SOURCE_DIR}/adapters/petsc/ordering/mpi_ranks.cpp test_support/petsc.cpp
    LIBRARIES terrace::petsc ${CMAKE_DL_LIBS})
  target_include_directories(petsc_tests PRIVATE ${PROJECT_SOURCE_DIR}/adapters)
  function(terrace_petsc_test name ranks filter)
    if(ranks GREATER 1)
      if(NOT TERRACE_MPIEXEC)
        return()
      endif()
      set(launcher ${TERRACE_MPIEXEC} -n ${ranks})
    endif()
    add_test(NAME Petsc.${name} COMMAND ${launcher} $<TARGET_FILE:petsc_tests> --gtest_filter=${filter})
    set_tests_properties(Petsc.${name} PROPERTIES TIMEOUT ${timeout} PROCESSORS ${ranks}
                                                  ENVIRONMENT "${mpi_environment};OMP_NUM_THREADS=1")
    # The program runs under -malloc_dump, which prints such a line for each block that is never freed.
    if(NOT name MATCHES ^WithErrors)
      set_tests_properties(Petsc.${name} PROPERTIES FAIL_REGULAR_EXPRESSION "\\[ *[0-9]+\\] *[0-9]+ bytes")
    endif()
  endfunction()

  # PETSc itself leaks in these, also without Terrace: after an error, and after a factorisation in place.
  set(leaking *FailureIsStillAnError*:*AWrongValueGets*:*FactoredInPlace)
  terrace_petsc_test(OneRank 1 -Ranks.*:Restart.*:Hunt.*:Distributed.*:Check.*:${leaking})
  terrace_petsc_test(WithErrors 1 ${leaking})
  foreach(suite Check Hunt Distributed Restart)
    terrace_petsc_test(${suite} 1 ${suite}.*)
  endforeach()
  set(leaking *FailureIsStillAnError*:*AnErrorOnOneRankReachesAll)
  foreach(ranks 2 3)
    terrace_petsc_test(${ranks}Ranks ${ranks} Ranks.*:Solvers.*-${leaking})
  endforeach()
  terrace_petsc_test(WithErrorsOn2Ranks 2 ${leaking})
  terrace_petsc_test(CheckOn2Ranks 2 Check.*)
  terrace_petsc_test(HuntOn2Ranks 2 Hunt.*)

  add_executable(plain_petsc programs/plain_petsc.c)
  target_include_directories(plain_petsc PRIVATE ${PROJECT_SOURCE_DIR}/examples/petsc)
  target_link_libraries(plain_petsc PRIVATE terrace_petsc_dependency)
  if(TARGET petsc_cholesky)
    terrace_command_test(plugin)
  endif()
endif()

if(TARGET terrace_files)
  terrace_test(files_tests SOURCES adapters/files_test.cpp adapters/spreadsheet_test.cpp LIBRARIES terrace_files)
endif()
if(TARGET terrace_spice)
  add_subdirectory(fuzz)
endif()

if(TARGET terrace_comparison)
  terrace_test(comparison_tests SOURCES examples/comparison_test.cpp LIBRARIES terrace_comparison)
  foreach(command circuit compare formats netlist report)
    terrace_command_test(${command})
  endforeach()
  add_subdirectory(benchmarks)
endif()
