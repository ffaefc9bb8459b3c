// Numerical propagation of many bodies under the same forces.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "orbitrisk/earth.hpp"
#include "orbitrisk/execution.hpp"
#include "orbitrisk/trajectory.hpp"

namespace orbitrisk {

/// Takes a vector to the frame whose axes these are.
struct Rotation {
  Vec3 x;
  Vec3 y;
  Vec3 z;

  [[nodiscard]] Vec3 operator()(Vec3 a) const { return {dot(x, a), dot(y, a), dot(z, a)}; }
};

/// Fully normalised coefficients; that of degree n and order m is at n (n + 1) / 2 + m.
struct GravityField {
  static constexpr std::size_t max_degree = 120;

  double mu_km3_s2 = 0;
  double radius_km = 0;
  std::size_t degree = 0;
  std::vector<double> cosines;
  std::vector<double> sines;
};

/// From the inertial frame of the integration, at every `step_s` from time 0.
struct EarthTable {
  double step_s = 0;
  std::vector<Rotation> to_earth_fixed;
  std::vector<Rotation> to_teme;
};

/// The natural logarithm of the density in kg/m^3, by time, height, latitude and local time.
/// The last three axes are evenly spaced from end to end: height in log(height - datum),
/// latitude from pole to pole, and local time from midnight to midnight.
struct AirTable {
  static constexpr std::size_t heights = 56;
  static constexpr std::size_t latitudes = 13;
  static constexpr std::size_t local_times = 17;
  static constexpr std::size_t per_time = heights * latitudes * local_times;
  static constexpr double datum_km = 60;
  static constexpr double bottom_km = 80;  ///< a body below it has re-entered
  static constexpr double top_km = 2500;

  double step_s = 0;
  double time_of_day_s = 0;  ///< at Greenwich, at time 0
  std::vector<float> log_densities;
};

/// An empty air table leaves out drag. The Sun and the Moon are both given, or neither.
struct Forces {
  GravityField gravity;
  EarthTable earth;
  AirTable air;
  std::shared_ptr<const Trajectory> sun;
  std::shared_ptr<const Trajectory> moon;
  /// The error allowed in a step, relative to the position and to the velocity.
  double tolerance = 2e-11;
};

struct Body {
  double start_s = 0;
  State state;
  double drag_m2_kg = 0;      ///< drag coefficient times area over mass
  double pressure_m2_kg = 0;  ///< reflectivity times area over mass
};

enum class Fate : std::uint8_t { in_orbit, reentered, escaped };

struct Ending {
  Fate fate = Fate::in_orbit;
  double time_s = 0;
};

/// Fills one row of `states` per body, with NaN before its start and after its end.
/// Throws std::invalid_argument if a body is not finite, or the tables do not cover the times.
std::vector<Ending> propagate_ensemble(const Forces& forces, std::span<const Body> bodies,
                                       std::span<const double> times_s, std::span<State> states,
                                       const Execution& execution = {});

}  // namespace orbitrisk
