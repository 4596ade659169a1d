terrace_test(fuzz_replay_tests SOURCES replay_test.cpp targets.cpp LIBRARIES terrace_files terrace_spice)
target_compile_definitions(fuzz_replay_tests PRIVATE TERRACE_FUZZ_CORPUS="${CMAKE_CURRENT_SOURCE_DIR}/corpus")

if(CMAKE_CXX_COMPILER_ID STREQUAL Clang)
  add_executable(terrace-fuzz EXCLUDE_FROM_ALL targets.cpp)
  target_link_libraries(terrace-fuzz PRIVATE terrace_files terrace_spice)
  target_link_options(terrace-fuzz PRIVATE -fsanitize=fuzzer)
endif()
