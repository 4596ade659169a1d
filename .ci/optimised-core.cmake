# The tests spend their time in the core, and the compiler in all the rest.
cmake_language(DEFER CALL target_compile_options terrace PRIVATE -O2)
