// Counts the sign changes of the TRW report's cos(Phi), which is a sum of three sine waves.
#pragma once

#include <array>
#include <cstddef>

#include "support/dispatch.hpp"

namespace orbitrisk {

/// Each wave is amplitude * sin(phase + rate * x), with x in steps.
struct Waves {
  std::array<double, 3> amplitude{};
  std::array<double, 3> phase{};
  std::array<double, 3> rate{};
  double bend = 0;  ///< a bound on the second derivative
};

/// The exact count between two points at which the values are known.
double sign_changes_between(const Waves& waves, double from, double from_value, double to,
                            double to_value);

/// Objects lie across the lanes. A step that could hide a sign change goes to the exact count.
template <SimdLevel>
void cycling_kernel(const Waves* waves, std::size_t count, std::size_t steps, double* changes);

}  // namespace orbitrisk
