ampotis_test(tide_tables RANKS 2)

# The tests write their own atlases.
find_package(netCDF REQUIRED)
target_link_libraries(test_tide_tables PRIVATE netCDF::netcdf)
if(AMPOTIS_WITH_GDAL)
  target_compile_definitions(test_tide_tables PRIVATE AMPOTIS_WITH_GDAL)
endif()
