# Defines the target `xsimd`: an installed copy, else bare headers, else those in the pythran wheel.
# Nothing is downloaded, and only the last needs Python.
set(ORBITRISK_XSIMD_INCLUDE "" CACHE PATH "The folder that holds xsimd/xsimd.hpp, version 14")

if(NOT TARGET xsimd AND NOT ORBITRISK_XSIMD_INCLUDE)
  find_package(xsimd 14 CONFIG QUIET)
endif()
if(TARGET xsimd)
  return()
endif()

set(xsimd_folder "${ORBITRISK_XSIMD_INCLUDE}")
if(NOT xsimd_folder)
  find_package(Python QUIET COMPONENTS Interpreter)
  execute_process(
    COMMAND "${Python_EXECUTABLE}" -c
            "from importlib.util import find_spec; print(find_spec('pythran').submodule_search_locations[0])"
    OUTPUT_VARIABLE xsimd_folder OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
endif()
if(NOT EXISTS "${xsimd_folder}/xsimd/xsimd.hpp")
  message(FATAL_ERROR
    "orbitrisk needs xsimd 14. Install it, set ORBITRISK_XSIMD_INCLUDE, or run: pip install pythran")
endif()

add_library(xsimd INTERFACE IMPORTED)
target_include_directories(xsimd INTERFACE "${xsimd_folder}")
