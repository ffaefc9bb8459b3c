# Installs the library and its headers as a package for find_package(orbitrisk).
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/orbitrisk)
set_target_properties(orbitrisk_core PROPERTIES EXPORT_NAME core)
install(TARGETS orbitrisk_core EXPORT orbitrisk_targets)
install(DIRECTORY cpp/include/orbitrisk DESTINATION include)
install(EXPORT orbitrisk_targets NAMESPACE orbitrisk:: FILE orbitrisk-targets.cmake
        DESTINATION ${package_folder})

write_basic_package_version_file(orbitrisk-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cpp/cmake/orbitrisk-config.cmake ${PROJECT_BINARY_DIR}/orbitrisk-config-version.cmake
        DESTINATION ${package_folder})
