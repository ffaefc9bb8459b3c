// The one place where a search takes positions from a trajectory.
#pragma once

#include <stdexcept>
#include <string>

#include "orbitrisk/trajectory.hpp"
#include "support/chebyshev.hpp"

namespace orbitrisk {

/// NaN fails every comparison, so it would pass through the filters as "nothing comes close".
inline chebyshev::Series<Vec3> sample_km(const Trajectory& trajectory,
                                         const chebyshev::Series<double>& times_s) {
  constexpr double farthest_km = 1e15;  // its square still fits a float
  chebyshev::Series<Vec3> positions_km;
  trajectory.evaluate(times_s, positions_km, {});
  Vec3 size_km;
  for (const Vec3& at : positions_km) size_km += {std::abs(at.x), std::abs(at.y), std::abs(at.z)};
  if (!(size_km.x + size_km.y + size_km.z < farthest_km)) {
    throw std::invalid_argument("a trajectory has no finite position between " +
                                std::to_string(times_s.front()) + " and " +
                                std::to_string(times_s.back()) + " s, which is inside its span");
  }
  return positions_km;
}

}  // namespace orbitrisk
