# The netlist reader and the analysis, which the fuzzer uses too.
add_library(terrace_spice STATIC
  spice/builder.cpp spice/cards.cpp spice/definitions.cpp spice/directives.cpp spice/elements.cpp spice/expression.cpp
  spice/fields.cpp spice/includes.cpp spice/netlist.cpp spice/numbers.cpp spice/parameters.cpp spice/topology.cpp
  spice/transfer_function.cpp)
target_include_directories(terrace_spice PUBLIC ..)
target_link_libraries(terrace_spice PUBLIC terrace_spanning terrace_text)
set_target_properties(terrace_spice PROPERTIES UNITY_BUILD ON)
terrace_warnings(terrace_spice)

terrace_program(terrace-circuit "main.cpp;formula.cpp" terrace_spice CLI11::CLI11 nlohmann_json::nlohmann_json)
target_include_directories(terrace-circuit PRIVATE ${PROJECT_SOURCE_DIR}/plugin/include)
