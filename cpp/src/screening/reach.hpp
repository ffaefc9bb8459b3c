// How far apart two objects can be while one is inside the other's volume.
#pragma once

#include "orbitrisk/volume.hpp"

namespace orbitrisk {

struct Reach {
  double distance_km;
  double radial_km;

  explicit Reach(const Volume& volume)
      : distance_km(volume.reach_km()), radial_km(volume.half_sizes_km().x) {}

  /// The most that their radii can differ, given a lower bound on either radius. The horizon
  /// plane rises above the sphere by at most d^2 / 2r.
  [[nodiscard]] double radius_gap_km(double least_radius_km) const {
    const double floor_km = std::max(least_radius_km - 2 * distance_km, 1e-9);
    return std::min(distance_km, radial_km + distance_km * distance_km / (2 * floor_km));
  }
};

}  // namespace orbitrisk
