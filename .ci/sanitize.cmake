# The tests spend their time in the core, and the compiler in all the rest.
cmake_language(DEFER CALL target_compile_options terrace PRIVATE -O2)
# Only the hunt loads these, and it cannot run under the sanitizers.
cmake_language(DEFER CALL set_target_properties eigen_solvers PROPERTIES EXCLUDE_FROM_ALL ON)
