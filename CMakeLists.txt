cmake_minimum_required(VERSION 3.22)
project(orbitrisk LANGUAGES CXX)

option(ORBITRISK_PYTHON "Build the Python bindings" OFF)
option(ORBITRISK_TESTS "Build the C++ tests" OFF)
option(ORBITRISK_WERROR "Treat compiler warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release)
endif()
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)

if(ORBITRISK_PYTHON)
  find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
endif()

include(cpp/cmake/warnings.cmake)
include(cpp/cmake/xsimd.cmake)
add_subdirectory(cpp/src)

if(ORBITRISK_PYTHON)
  add_subdirectory(cpp/bindings)
endif()
if(ORBITRISK_TESTS)
  enable_testing()
  add_subdirectory(cpp/tests)
endif()
