#include <algorithm>
#include <iostream>

#include "check.hpp"
#include "orbitrisk/execution.hpp"

/// The argument names the SIMD level under test; a processor without it skips.
int main(int argc, char** argv) {
  constexpr int skipped = 77;
  if (argc > 1 && std::ranges::count(orbitrisk::supported_simd_levels(), argv[1]) == 0)
    return skipped;
  std::size_t failed = 0;
  for (const auto& [name, run] : orbitrisk::testing::cases()) {
    try {
      run();
    } catch (const std::exception& error) {
      ++failed;
      std::cout << "FAILED " << name << ": " << error.what() << '\n';
    }
  }
  std::cout << orbitrisk::testing::cases().size() - failed << " passed, " << failed << " failed\n";
  return failed == 0 ? 0 : 1;
}
