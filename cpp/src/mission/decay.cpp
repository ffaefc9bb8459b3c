// Gauss's equations for drag, averaged over one revolution.
#include <algorithm>
#include <cmath>
#include <numbers>
#include <stdexcept>

#include "mission/checks.hpp"
#include "orbitrisk/earth.hpp"
#include "orbits/wgs72.hpp"

namespace orbitrisk {
namespace {

constexpr int anomaly_steps = 40;
constexpr double largest_perigee_step_km = 1;
constexpr double largest_apogee_step_share = 0.005;  // of its height

struct Profile {
  std::span<const double> radii_km;
  std::span<const double> log_densities;

  [[nodiscard]] double density_kg_m3(double radius_km) const {
    const auto above = std::upper_bound(radii_km.begin() + 1, radii_km.end() - 1, radius_km);
    const auto k = static_cast<std::size_t>(above - radii_km.begin());
    return std::exp(std::lerp(log_densities[k - 1], log_densities[k],
                              (radius_km - radii_km[k - 1]) / (radii_km[k] - radii_km[k - 1])));
  }
};

struct Rates {
  double perigee_km_s = 0;
  double apogee_km_s = 0;
};

Rates rates_of(const MeanOrbit& orbit, double ballistic_m2_kg, const Profile& air) {
  const double a = orbit.axis_km();
  const double e = orbit.eccentricity();
  if (orbit.perigee_km >= air.radii_km.back()) return {};
  // Only the part of the orbit that is in the air, by eccentric anomaly.
  const double last = orbit.apogee_km <= air.radii_km.back()
                          ? std::numbers::pi
                          : std::acos((1 - air.radii_km.back() / a) / e);
  double axis_rate = 0;
  double eccentricity_rate = 0;
  for (int k = 0; k < anomaly_steps; ++k) {
    const double cos = std::cos(last * (k + 0.5) / anomaly_steps);
    const double r = a * (1 - e * cos);
    const double speed = std::sqrt(wgs72::mu_km3_s2 * (2 / r - 1 / a));
    const double with_the_wind = 1 - r * earth_rate_rad_s * std::cos(orbit.inclination) / speed;
    const double slowing_per_s = 1000 * ballistic_m2_kg * air.density_kg_m3(r) * speed *
                                 with_the_wind * std::abs(with_the_wind);
    const double time_share = last / (std::numbers::pi * anomaly_steps) * r / a;
    axis_rate -= time_share * slowing_per_s * speed * speed * a * a / wgs72::mu_km3_s2;
    eccentricity_rate -= time_share * slowing_per_s * (1 - e * e) * cos * a / r;
  }
  return {axis_rate * (1 - e) - a * eccentricity_rate, axis_rate * (1 + e) + a * eccentricity_rate};
}

MeanOrbit advanced(MeanOrbit orbit, Rates rates, double step_s) {
  orbit.perigee_km += rates.perigee_km_s * step_s;
  orbit.apogee_km = std::max(orbit.apogee_km + rates.apogee_km_s * step_s, orbit.perigee_km);
  return orbit;
}

}  // namespace

std::vector<DecayPoint> decay(const MeanOrbit& orbit, double ballistic_m2_kg,
                              const AtmosphereTable& air) {
  check_orbits({&orbit, 1});
  const std::size_t width = air.radii_km.size();
  const auto has_row = [&](std::int64_t row) {
    return row >= 0 && static_cast<std::size_t>(row + 1) * width <= air.log_densities.size();
  };
  if (!(ballistic_m2_kg > 0 && ballistic_m2_kg < infinity) || width < 2 ||
      air.profiles.size() != air.period_ends_s.size() ||
      !std::ranges::all_of(air.profiles, has_row) ||
      !std::ranges::all_of(air.log_densities, [](double x) { return std::isfinite(x); })) {
    throw std::invalid_argument(
        "decay needs a positive ballistic coefficient, and a finite profile for each period");
  }
  MeanOrbit now = orbit;
  std::vector<DecayPoint> points{{0, now.perigee_km, now.apogee_km}};
  for (std::size_t period = 0; period < air.profiles.size(); ++period) {
    const Profile profile{
        air.radii_km,
        air.log_densities.subspan(static_cast<std::size_t>(air.profiles[period]) * width, width)};
    while (points.back().time_s < air.period_ends_s[period]) {
      if (now.perigee_km <= air.radii_km.front()) return points;
      const Rates rates = rates_of(now, ballistic_m2_kg, profile);
      const double left_s = air.period_ends_s[period] - points.back().time_s;
      const double step_s =
          std::min({left_s, largest_perigee_step_km / std::abs(rates.perigee_km_s),
                    largest_apogee_step_share * (now.apogee_km - wgs72::radius_km) /
                        std::abs(rates.apogee_km_s)});
      now = advanced(now, rates_of(advanced(now, rates, step_s / 2), ballistic_m2_kg, profile),
                     step_s);
      points.push_back(
          {step_s == left_s ? air.period_ends_s[period] : points.back().time_s + step_s,
           now.perigee_km, now.apogee_km});
    }
  }
  return points;
}

}  // namespace orbitrisk
