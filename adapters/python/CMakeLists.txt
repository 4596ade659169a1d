# Lays the package out beside its libraries: for setup.py, and for PYTHONPATH=build/python.
set(package ${PROJECT_BINARY_DIR}/python/terrace)
add_custom_target(terrace_python ALL
  COMMAND ${CMAKE_COMMAND} -E copy_directory ${CMAKE_CURRENT_SOURCE_DIR}/terrace ${package} VERBATIM)
foreach(library terrace_c terrace_metis terrace_petsc)
  set(copy ${package}/lib${library}${CMAKE_SHARED_LIBRARY_SUFFIX})
  if(TARGET ${library})
    add_custom_command(TARGET terrace_python POST_BUILD
                       COMMAND ${CMAKE_COMMAND} -E copy_if_different $<TARGET_FILE:${library}> ${copy} VERBATIM)
    add_dependencies(terrace_python ${library})
  else()
    file(REMOVE ${copy})
  endif()
endforeach()
