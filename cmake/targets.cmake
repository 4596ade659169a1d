# What Terrace's own targets share.

if(CMAKE_EXECUTABLE_FORMAT STREQUAL ELF)
  # Lets the compiler inline between the functions of a library that may end up in a shared one.
  set(TERRACE_LOCAL_CALLS -fno-semantic-interposition)
endif()

function(terrace_warnings target)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wconversion -Wno-sign-conversion
                                           $<$<BOOL:${TERRACE_WARNINGS_AS_ERRORS}>:-Werror>)
endfunction()

# Makes `target` available as terrace::<name>, with the headers in `include_dir`, built or installed.
function(terrace_export target name include_dir)
  add_library(terrace::${name} ALIAS ${target})
  set_target_properties(${target} PROPERTIES EXPORT_NAME ${name})
  install(TARGETS ${target} EXPORT terrace)
  if(NOT include_dir)
    return()
  endif()
  get_target_property(type ${target} TYPE)
  set(scope PUBLIC)
  if(type STREQUAL INTERFACE_LIBRARY)
    set(scope INTERFACE)
  endif()
  target_include_directories(${target} ${scope} $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/${include_dir}>
                                                $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  install(DIRECTORY ${include_dir}/ TYPE INCLUDE)
endfunction()

# A shared library that holds the core and exports only the symbols that match the patterns in ARGN.
function(terrace_shared_adapter target)
  target_link_libraries(${target} PRIVATE terrace)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/adapters)
  terrace_warnings(${target})
  # The unversioned name is a link to the same file, for programs that were linked against that.
  set_target_properties(${target} PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
  if(CMAKE_EXECUTABLE_FORMAT STREQUAL ELF)
    set(script ${CMAKE_CURRENT_BINARY_DIR}/${target}.map)
    file(CONFIGURE OUTPUT ${script} CONTENT "{ global: ${ARGN}; local: *; };\n")
    # PETSc keeps pointers to our functions until after it has unloaded its plugins.
    target_link_options(${target} PRIVATE LINKER:--version-script=${script} LINKER:-z,nodelete)
  endif()
endfunction()
