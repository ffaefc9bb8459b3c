#include <algorithm>
#include <cmath>
#include <numbers>
#include <stdexcept>

#include "mission/checks.hpp"
#include "orbits/wgs72.hpp"

namespace orbitrisk {
namespace {

double j2_rate_rad_s(const MeanOrbit& orbit) {
  const double e = orbit.eccentricity();
  const double radii = orbit.axis_km() * (1 - e * e) / wgs72::radius_km;
  return 3 * std::numbers::pi / orbit.period_s() * wgs72::j2 / (radii * radii);
}

}  // namespace

double MeanOrbit::period_s() const {
  return 2 * std::numbers::pi * axis_km() * std::sqrt(axis_km() / wgs72::mu_km3_s2);
}

double MeanOrbit::node_rate_rad_s() const { return -j2_rate_rad_s(*this) * std::cos(inclination); }

double MeanOrbit::perigee_rate_rad_s() const {
  return j2_rate_rad_s(*this) * (2 - 2.5 * std::pow(std::sin(inclination), 2));
}

double MeanOrbit::share_below(double radius_km) const {
  if (radius_km <= perigee_km) return 0;
  if (radius_km >= apogee_km) return 1;
  const double cos = (perigee_km + apogee_km - 2 * radius_km) / (apogee_km - perigee_km);
  return (std::acos(std::clamp(cos, -1.0, 1.0)) -
          std::sqrt((radius_km - perigee_km) * (apogee_km - radius_km)) / axis_km()) /
         std::numbers::pi;
}

double MeanOrbit::share_within(double latitude) const {
  if (latitude <= 0) return 0;
  const double ratio =
      std::sin(std::min(latitude, std::numbers::pi / 2)) / std::abs(std::sin(inclination));
  return ratio >= 1 ? 1 : std::asin(ratio) * (2 / std::numbers::pi);
}

void check_orbits(std::span<const MeanOrbit> orbits) {
  for (const MeanOrbit& orbit : orbits) {
    if (!(orbit.perigee_km > 0 && orbit.apogee_km >= orbit.perigee_km &&
          std::isfinite(orbit.apogee_km + orbit.node + orbit.perigee_argument) &&
          Interval{0, std::numbers::pi + 1e-12}.contains(orbit.inclination))) {
      throw std::invalid_argument(
          "an orbit needs 0 < perigee <= apogee, an inclination from 0 to pi, and finite angles");
    }
  }
}

}  // namespace orbitrisk
