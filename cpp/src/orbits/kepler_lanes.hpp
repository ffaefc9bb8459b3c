// Kepler's equation across the lanes. For *_kernel.cpp files only.
#pragma once

#include "support/angle_lanes.hpp"

namespace orbitrisk {

/// The F with lambda = F - k sin F + h cos F, by Newton steps no longer than SGP4's.
template <class Batch>
AngleOf<Batch> solve_kepler(AngleOf<Batch> lambda, Batch k, Batch h, int most_steps) {
  constexpr double longest_step = 0.95;
  AngleOf<Batch> angle = lambda;
  Batch advance(0.0);
  for (int iteration = 0; iteration < most_steps; ++iteration) {
    const Batch newton =
        (k * angle.sin - h * angle.cos - advance) / (1.0 - k * angle.cos - h * angle.sin);
    const Batch step = clip(newton, Batch(-longest_step), Batch(longest_step));
    advance += step;
    angle = angle.plus(step);
    if (all(abs(step) < 1e-7)) break;  // the next step would be its square
  }
  return angle;
}

}  // namespace orbitrisk
