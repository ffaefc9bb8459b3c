// Chooses at run time among the builds of a kernel.
//
// A kernel is a function template on SimdLevel. Its *_kernel.cpp file is compiled once per level
// and defines the specialisation for that level.
#pragma once

#include <cstdint>

namespace orbitrisk {

enum class SimdLevel : std::uint8_t { baseline, avx2, avx512 };

SimdLevel active_simd_level();

/// `pick` is a lambda such as `[]<SimdLevel level> { return &kernel<level>; }`.
template <class Pick>
auto select_kernel(Pick pick) {
  [[maybe_unused]] const SimdLevel level = active_simd_level();
#ifdef ORBITRISK_X86_KERNELS
  if (level == SimdLevel::avx512) return pick.template operator()<SimdLevel::avx512>();
  if (level == SimdLevel::avx2) return pick.template operator()<SimdLevel::avx2>();
#endif
  return pick.template operator()<SimdLevel::baseline>();
}

}  // namespace orbitrisk
