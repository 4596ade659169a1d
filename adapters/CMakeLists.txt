add_library(terrace_eigen INTERFACE)
target_link_libraries(terrace_eigen INTERFACE terrace)
terrace_link_eigen(terrace_eigen ${CMAKE_SOURCE_DIR})
terrace_export(terrace_eigen eigen eigen/include)

if(TERRACE_CHOLMOD_FOUND)
  add_library(terrace_cholmod INTERFACE)
  target_include_directories(terrace_cholmod SYSTEM INTERFACE ${TERRACE_CHOLMOD_INCLUDE_DIR})
  target_link_libraries(terrace_cholmod INTERFACE terrace_eigen ${TERRACE_CHOLMOD_LIBRARY})
  terrace_export(terrace_cholmod cholmod cholmod/include)
endif()

if(TERRACE_PETSC_FOUND)
  add_library(terrace_petsc SHARED
    petsc/host_check.cpp petsc/internals.cpp petsc/register.cpp
    petsc/ordering/global_ordering.cpp petsc/ordering/local_ordering.cpp petsc/ordering/mpi_ranks.cpp
    petsc/ordering/request.cpp petsc/ordering/stored_rows.cpp
    petsc/packages/builtin.cpp petsc/packages/mumps.cpp petsc/packages/mumps_handover.cpp petsc/packages/package.cpp
    petsc/packages/suitesparse.cpp petsc/packages/superlu_dist.cpp
    petsc/hooks/analysis.cpp petsc/hooks/default_use.cpp petsc/hooks/factorization.cpp petsc/hooks/factors.cpp petsc/hooks/notices.cpp
    petsc/hooks/preconditioners.cpp petsc/hooks/solves.cpp)
  target_include_directories(terrace_petsc PRIVATE ${PROJECT_SOURCE_DIR}/plugin)
  target_include_directories(terrace_petsc SYSTEM PUBLIC ${TERRACE_PETSC_INCLUDES})
  target_compile_definitions(terrace_petsc PUBLIC ${TERRACE_PETSC_DEFINITIONS})
  target_link_libraries(terrace_petsc PUBLIC ${TERRACE_PETSC_LINKS})
  terrace_shared_adapter(terrace_petsc "Terrace*" PetscDLLibraryRegister_terrace_petsc)
  terrace_export(terrace_petsc petsc petsc/include)
endif()

add_library(terrace_c SHARED c/analysis.cpp c/reordering.cpp c/terrace_c.cpp python/private_calls.cpp)
target_include_directories(terrace_c INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/plugin/include>)
target_include_directories(terrace_c PRIVATE ${PROJECT_SOURCE_DIR}/plugin)
terrace_shared_adapter(terrace_c "terrace_*")
terrace_export(terrace_c c c/include)
terrace_add_fortran(c/include/terrace/terrace.f90)

if(TERRACE_METIS_FOUND)
  # METIS lends only its header, for the index width and the return codes.
  add_library(terrace_metis SHARED metis/environment.cpp metis/node_nd.cpp c/terrace_c.cpp)
  target_include_directories(terrace_metis PRIVATE c/include ${PROJECT_SOURCE_DIR}/plugin)
  target_include_directories(terrace_metis SYSTEM PRIVATE ${TERRACE_METIS_INCLUDE_DIR})
  terrace_shared_adapter(terrace_metis METIS_NodeND METIS_NODEND "metis_nodend*" SuiteSparse_metis_METIS_NodeND)
  terrace_export(terrace_metis metis "")
endif()

add_subdirectory(python)

# The readers serve the commands and are not installed.
if(UNIX AND ZLIB_FOUND AND (TERRACE_BUILD_EXAMPLES OR (PROJECT_IS_TOP_LEVEL AND BUILD_TESTING)))
  add_library(terrace_text STATIC files/bytes.cpp files/text.cpp portable/child_process.cpp portable/posix.cpp)
  target_compile_definitions(terrace_text PRIVATE TERRACE_LIBRARY_PREFIX="${CMAKE_SHARED_LIBRARY_PREFIX}"
                                                  TERRACE_LIBRARY_SUFFIX="${CMAKE_SHARED_LIBRARY_SUFFIX}")
  target_include_directories(terrace_text PUBLIC .)
  target_link_libraries(terrace_text PUBLIC ZLIB::ZLIB)
  terrace_warnings(terrace_text)

  add_library(terrace_files STATIC
    files/archives.cpp files/decimal_marks.cpp files/dense_table.cpp files/spreadsheet.cpp files/table.cpp files/table_columns.cpp
    files/fortran_fields.cpp files/fortran_format.cpp files/harwell_boeing.cpp files/matlab.cpp
    files/matlab_layout.cpp files/matrix_market.cpp files/metis_graph.cpp files/numpy_array.cpp files/octave_text.cpp
    files/petsc_binary.cpp files/petsc_text.cpp files/readers.cpp files/scipy_npz.cpp files/stored_matrix.cpp
    files/triplet_line.cpp files/triplets.cpp files/writers.cpp)
  terrace_find(LIBARCHIVE archive.h archive)
  terrace_find(MATIO matio.h matio)
  foreach(library LIBARCHIVE MATIO)
    if(TERRACE_${library}_FOUND AND TERRACE_WITH_${library})
      target_compile_definitions(terrace_files PUBLIC TERRACE_HAS_${library})
      target_include_directories(terrace_files SYSTEM PUBLIC ${TERRACE_${library}_INCLUDE_DIR})
      target_link_libraries(terrace_files PUBLIC ${TERRACE_${library}_LIBRARY})
    else()
      string(TOLOWER ${library} name)
      message(STATUS "Terrace: building without ${name}, so terrace-compare reads fewer formats")
    endif()
  endforeach()
  target_link_libraries(terrace_files PUBLIC terrace terrace_text)
  terrace_warnings(terrace_files)
endif()

# These have many short sources with the same headers, and compile in half the time like this.
foreach(target terrace_petsc terrace_files)
  if(TARGET ${target})
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON)
  endif()
endforeach()
