# Running a deck is a library, so that tests and benchmarks take the same way as the program.
add_library(ampotis_driver STATIC checkpointer.cpp prepared_model.cpp run_deck.cpp)
target_link_libraries(ampotis_driver PUBLIC Ampotis::models Ampotis::io)
target_include_directories(ampotis_driver PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(ampotis_driver PUBLIC AMPOTIS_VERSION="${PROJECT_VERSION}")
ampotis_compile_options(ampotis_driver)

add_executable(ampotis main.cpp command_line.cpp failure.cpp signals.cpp)
target_link_libraries(ampotis PRIVATE ampotis_driver)
ampotis_compile_options(ampotis)

if(AMPOTIS_BUILD_TESTS)
  add_executable(periodic_burgers examples/periodic_burgers.cpp)
  target_link_libraries(periodic_burgers PRIVATE Ampotis::spacetime)
  ampotis_compile_options(periodic_burgers)

  # Each folder of benchmarks brings its own CMakeLists.txt.
  file(GLOB benchmarks CONFIGURE_DEPENDS benchmarks/*/CMakeLists.txt)
  foreach(benchmark ${benchmarks})
    get_filename_component(folder ${benchmark} DIRECTORY)
    add_subdirectory(${folder})
  endforeach()
endif()
