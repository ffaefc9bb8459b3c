#include "support/dispatch.hpp"

#include <algorithm>
#include <cstdlib>
#include <stdexcept>
#include <string>
#include <xsimd/config/xsimd_cpuid.hpp>

#include "orbitrisk/execution.hpp"

namespace orbitrisk {
namespace {

SimdLevel choose_level() {
  const auto supported = supported_simd_levels();
  const char* setting = std::getenv("ORBITRISK_SIMD");  // NOLINT(concurrency-mt-unsafe): read once
  const std::string wanted(setting != nullptr && *setting != '\0' ? setting : supported.back());
  const auto found = std::ranges::find(supported, wanted);
  if (found == supported.end()) {
    std::string message = "ORBITRISK_SIMD is '" + wanted + "'; unset it, or use one of:";
    for (const auto name : supported) message.append(" ").append(name);
    throw std::invalid_argument(message);
  }
  return static_cast<SimdLevel>(found - supported.begin());
}

}  // namespace

// In the order of SimdLevel.
std::vector<std::string_view> supported_simd_levels() {
  std::vector<std::string_view> levels{"baseline"};
#ifdef ORBITRISK_X86_KERNELS
  const auto processor = xsimd::available_architectures();
  if (processor.fma3_avx2 != 0) {
    levels.emplace_back("avx2");
    if (processor.avx512dq != 0 && processor.avx512bw != 0) levels.emplace_back("avx512");
  }
#endif
  return levels;
}

SimdLevel active_simd_level() {
  static const SimdLevel level = choose_level();
  return level;
}

std::string_view simd_level() {
  return supported_simd_levels()[static_cast<std::size_t>(active_simd_level())];
}

}  // namespace orbitrisk
