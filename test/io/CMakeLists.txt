ampotis_test(io RANKS 3)

# The tests write their own NetCDF and GeoTIFF files.
find_package(netCDF REQUIRED)
target_link_libraries(test_io PRIVATE netCDF::netcdf)
if(AMPOTIS_WITH_GDAL)
  find_package(GDAL REQUIRED)
  target_link_libraries(test_io PRIVATE GDAL::GDAL)
  target_compile_definitions(test_io PRIVATE AMPOTIS_WITH_GDAL)
endif()

find_package(LibArchive REQUIRED)
target_link_libraries(test_io PRIVATE LibArchive::LibArchive)
