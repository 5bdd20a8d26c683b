add_executable(benchmark_drying main.cpp)
target_link_libraries(benchmark_drying PRIVATE ampotis_driver)
target_compile_definitions(benchmark_drying PRIVATE AMPOTIS_INPUTS="${PROJECT_SOURCE_DIR}/inputs")
ampotis_compile_options(benchmark_drying)
