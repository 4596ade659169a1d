# The tests spend their time in these libraries, and the compiler in all the rest.
cmake_language(DEFER CALL target_compile_options terrace PRIVATE -O1)
cmake_language(DEFER CALL target_compile_options terrace_text PRIVATE -O1)
cmake_language(DEFER CALL target_compile_options terrace_spice PRIVATE -O1)
# Only the hunt loads these, and it cannot run under the sanitizers.
cmake_language(DEFER CALL set_target_properties eigen_solvers PROPERTIES EXCLUDE_FROM_ALL ON)
