add_executable(orbitrisk_tests
  analyses_test.cpp
  embedding_test.cpp
  main.cpp
  orbits_test.cpp
  primaries_test.cpp
  probability_test.cpp
  screening_test.cpp
  support_test.cpp
  tle_test.cpp)
target_link_libraries(orbitrisk_tests PRIVATE orbitrisk::core)
target_include_directories(orbitrisk_tests PRIVATE ../src)
orbitrisk_enable_warnings(orbitrisk_tests)

foreach(level baseline avx2 avx512)
  add_test(NAME core_${level} COMMAND orbitrisk_tests ${level})
  set_tests_properties(core_${level} PROPERTIES ENVIRONMENT ORBITRISK_SIMD=${level} SKIP_RETURN_CODE 77)
endforeach()
