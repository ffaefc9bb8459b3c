find_package(pybind11 CONFIG REQUIRED)

# NO_EXTRAS: link-time optimisation could move one level's instructions into another's code.
pybind11_add_module(_core NO_EXTRAS
  avoidance.cpp ensemble.cpp launch.cpp mission.cpp module.cpp orbits.cpp probability.cpp screening.cpp)
target_link_libraries(_core PRIVATE orbitrisk::core)
orbitrisk_enable_warnings(_core)
install(TARGETS _core LIBRARY DESTINATION orbitrisk)
