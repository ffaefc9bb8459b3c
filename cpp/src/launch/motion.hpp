// What the launch analyses share: the Earth's turn, osculating orbits, and a nearby minimum.
#pragma once

#include "orbitrisk/ensemble.hpp"

namespace orbitrisk {

/// Above this relative speed, a pass within 400 km has one minimum of distance.
inline constexpr double quick_pass_km_s = 1.5;

class EarthTurn {
 public:
  explicit EarthTurn(double delay_s)
      : cos_(std::cos(earth_rate_rad_s * delay_s)), sin_(std::sin(earth_rate_rad_s * delay_s)) {}

  Vec3 operator()(Vec3 a) const { return {cos_ * a.x - sin_ * a.y, sin_ * a.x + cos_ * a.y, a.z}; }
  State operator()(const State& a) const {
    return {(*this)(a.position_km), (*this)(a.velocity_km_s)};
  }

 private:
  double cos_;
  double sin_;
};

/// Of the osculating orbit; infinite in a direction that an open orbit never reaches.
inline double conic_radius_km(const State& state, Vec3 direction) {
  const Vec3 momentum = cross(state.position_km, state.velocity_km_s);
  const Vec3 eccentricity =
      cross(state.velocity_km_s, momentum) / earth_mu_km3_s2 - unit(state.position_km);
  const double divisor = 1 + dot(eccentricity, direction);
  return divisor > 0 ? dot(momentum, momentum) / earth_mu_km3_s2 / divisor : infinity;
}

struct Nearest {
  double time_s = 0;
  double distance = infinity;  ///< in half-sizes
  State centre;
  State visitor;
};

/// Newton's method for the least distance, in units of an ellipsoid on the axes of `centre`.
/// It stays within `during_s`, and gives up once the distance is sure to be over `hopeless`.
inline Nearest descend(const Trajectory& centre, const Trajectory& visitor, double time_s,
                       Interval during_s, Vec3 half_sizes_km, double hopeless = infinity) {
  during_s = intersection(during_s, intersection(centre.span_s(), visitor.span_s()));
  Nearest best;
  if (during_s.empty()) return best;
  time_s = std::clamp(time_s, during_s.low, during_s.high);
  for (int round = 0; round < 30; ++round) {
    const State a = centre.state_at(time_s);
    const State b = visitor.state_at(time_s);
    const RtnAxes axes(a);
    const auto scaled = [&](Vec3 vector) {
      const auto [r, t, n] = axes.components_of(vector);
      return Vec3{r / half_sizes_km.x, t / half_sizes_km.y, n / half_sizes_km.z};
    };
    const Vec3 offset_km = b.position_km - a.position_km;
    const Vec3 spin = cross(a.position_km, a.velocity_km_s) / dot(a.position_km, a.position_km);
    const bool round_volume =
        half_sizes_km.x == half_sizes_km.y && half_sizes_km.x == half_sizes_km.z;
    const Vec3 offset = scaled(offset_km);
    const Vec3 rate = scaled(b.velocity_km_s - a.velocity_km_s -
                             (round_volume ? Vec3{} : cross(spin, offset_km)));
    if (norm(offset) < best.distance) best = {time_s, norm(offset), a, b};
    const double ahead_s = -dot(offset, rate) / (dot(rate, rate) + 1e-300);
    const double next_s = std::clamp(time_s + ahead_s, during_s.low, during_s.high);
    if (std::abs(next_s - time_s) < 1e-4 || norm(offset + ahead_s * rate) > hopeless) break;
    time_s = next_s;
  }
  return best;
}

}  // namespace orbitrisk
