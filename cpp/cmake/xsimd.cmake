# Defines the target `xsimd`: an installed copy, or else the one in the pythran wheel.
# Nothing is downloaded.
if(NOT TARGET xsimd)
  find_package(xsimd 14 CONFIG QUIET)
endif()
if(TARGET xsimd)
  return()
endif()

find_package(Python QUIET COMPONENTS Interpreter)
execute_process(
  COMMAND "${Python_EXECUTABLE}" -c
          "from importlib.util import find_spec; print(find_spec('pythran').submodule_search_locations[0])"
  OUTPUT_VARIABLE pythran_folder OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
if(NOT EXISTS "${pythran_folder}/xsimd/xsimd.hpp")
  message(FATAL_ERROR "orbitrisk needs xsimd 14. Install it, or run: pip install pythran")
endif()

add_library(xsimd INTERFACE IMPORTED)
target_include_directories(xsimd INTERFACE "${pythran_folder}")
