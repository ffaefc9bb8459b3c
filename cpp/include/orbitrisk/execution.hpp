// How a long computation runs: its threads, its progress and its instruction set.
#pragma once

#include <functional>
#include <string_view>
#include <vector>

namespace orbitrisk {

/// No result depends on these settings.
struct Execution {
  /// With one thread and no monitor, all work stays on the calling thread.
  int threads = 1;
  /// Called on the calling thread, about 20 times a second, with the fraction done. To cancel,
  /// throw: the workers stop and the exception reaches the caller.
  std::function<void(double)> monitor;
};

/// The instruction sets that this build and this processor share, widest last.
std::vector<std::string_view> supported_simd_levels();

/// The instruction set in use: the widest, or the one that ORBITRISK_SIMD names.
/// Throws std::invalid_argument if that names none of the supported levels.
std::string_view simd_level();

}  // namespace orbitrisk
