// How a long computation runs: its threads, its progress and its instruction set.
#pragma once

#include <cstddef>
#include <functional>
#include <stdexcept>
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

/// The numbers from `first` up to, but not including, `end`.
struct IndexRange {
  std::size_t first = 0;
  std::size_t end = 0;

  [[nodiscard]] std::size_t size() const { return end - first; }
};

/// One of `count` equal parts of some work, for callers that spread it over processes.
struct Share {
  std::size_t index = 0;
  std::size_t count = 1;

  [[nodiscard]] IndexRange of(std::size_t total) const {
    if (index >= count) throw std::invalid_argument("a share's index must be below its count");
    return {index * total / count, (index + 1) * total / count};
  }
};

/// The instruction sets that this build and this processor share, widest last.
std::vector<std::string_view> supported_simd_levels();

/// The instruction set in use: the widest, or the one that ORBITRISK_SIMD names.
/// Throws std::invalid_argument if that names none of the supported levels.
std::string_view simd_level();

}  // namespace orbitrisk
