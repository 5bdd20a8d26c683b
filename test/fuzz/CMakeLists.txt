# cmake/checks/fuzz builds this itself; the target gives the linter its flags.
add_library(fuzz_parsers OBJECT EXCLUDE_FROM_ALL parsers.cpp)
target_link_libraries(fuzz_parsers PRIVATE Ampotis::core)
ampotis_compile_options(fuzz_parsers)
