// The vector types of the level being compiled. For *_kernel.cpp files only.
//
// The linker keeps one copy of an inline function, whichever level compiled it. So kernels keep
// their helpers in unnamed namespaces and leave containers and allocation to their callers.
#pragma once

#include <xsimd/xsimd.hpp>

#include "support/dispatch.hpp"

namespace orbitrisk {

constexpr SimdLevel compiled_level = SimdLevel::ORBITRISK_KERNEL_LEVEL;

using Doubles = xsimd::batch<double>;
using Floats = xsimd::batch<float>;
using Ints = xsimd::batch<std::int32_t>;

}  // namespace orbitrisk
