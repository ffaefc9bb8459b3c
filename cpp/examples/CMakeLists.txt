# A project of its own, to copy from. It takes an installed orbitrisk, or with
# -DORBITRISK_SOURCE=FOLDER a checkout.
cmake_minimum_required(VERSION 3.22)
project(orbitrisk_example LANGUAGES CXX)

if(TARGET orbitrisk::core)
  # This is orbitrisk's own build.
elseif(ORBITRISK_SOURCE)
  enable_testing()
  add_subdirectory("${ORBITRISK_SOURCE}" orbitrisk)
else()
  find_package(orbitrisk REQUIRED)
endif()

if(NOT TARGET simulation)
  add_executable(simulation simulation.cpp)
  target_link_libraries(simulation PRIVATE orbitrisk::core)
endif()
