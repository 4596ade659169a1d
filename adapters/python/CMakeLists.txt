# Lays the package out beside its library: for setup.py, and for PYTHONPATH=build/python.
set(package ${PROJECT_BINARY_DIR}/python/terrace)
add_custom_target(terrace_python ALL
  COMMAND ${CMAKE_COMMAND} -E copy_directory ${CMAKE_CURRENT_SOURCE_DIR}/terrace ${package}
  COMMAND ${CMAKE_COMMAND} -E copy_if_different $<TARGET_FILE:terrace_c> ${package}/libterrace_c${CMAKE_SHARED_LIBRARY_SUFFIX}
  VERBATIM)
add_dependencies(terrace_python terrace_c)
