# Faults of the real program: signals, full disks and ranks that fail alone.
find_package(Python3 REQUIRED)
ampotis_run(program 1 ${Python3_EXECUTABLE}
  ${CMAKE_CURRENT_SOURCE_DIR}/faults_test.py $<TARGET_FILE:ampotis> ${MPIEXEC_EXECUTABLE})
