// Trajectories for the tests.
#pragma once

#include <array>
#include <functional>
#include <random>
#include <utility>
#include <vector>

#include "orbitrisk/screening.hpp"
#include "orbitrisk/sgp4.hpp"

namespace orbitrisk::testing {

/// A position as a function of time. Its velocity is a central difference.
class Formula final : public Trajectory {
 public:
  explicit Formula(std::function<Vec3(double)> position_km, Interval span_s = {-infinity, infinity})
      : position_km_(std::move(position_km)), span_s_(span_s) {}

  [[nodiscard]] Interval span_s() const override { return span_s_; }
  void evaluate(std::span<const double> times_s, std::span<Vec3> positions_km,
                std::span<Vec3> velocities_km_s) const override {
    for (std::size_t k = 0; k < times_s.size(); ++k) {
      positions_km[k] = position_km_(times_s[k]);
      if (velocities_km_s.empty()) continue;
      velocities_km_s[k] =
          (position_km_(times_s[k] + 0.01) - position_km_(times_s[k] - 0.01)) / 0.02;
    }
  }

 private:
  std::function<Vec3(double)> position_km_;
  Interval span_s_;
};

template <class Trajectories>
std::vector<Track> tracks_of(const Trajectories& trajectories) {
  std::vector<Track> tracks;
  tracks.reserve(trajectories.size());
  for (const Trajectory& one : trajectories) tracks.push_back({&one});
  return tracks;
}

/// Uniform numbers from a fixed seed, the same with every standard library.
class Random {
 public:
  explicit Random(unsigned seed) : engine_(seed) {}
  double operator()(double low, double high) {
    return std::lerp(low, high, static_cast<double>(engine_()) / 0x1p32);
  }

 private:
  std::mt19937 engine_;
};

/// Low, eccentric, resonant and decaying orbits, with epochs in the day before time 0.
inline std::vector<MeanElements> varied_orbits(std::size_t count) {
  Random random(1);
  std::vector<MeanElements> orbits(count);
  for (std::size_t k = 0; k < count; ++k) {
    const std::array motions{random(13, 15.6), random(15.8, 16.4), random(0.3, 12),
                             random(0.9, 1.1), random(1.95, 2.05)};
    const double motion = motions[k % motions.size()];
    const double axis_km = 42241 / std::cbrt(motion * motion);
    orbits[k] = {
        .epoch_s = random(-86400, 0),
        .mean_motion_rev_day = motion,
        .eccentricity = std::sqrt(random(0, 1)) * (1 - 6500 / axis_km) * (k % 3 == 0 ? 0.01 : 1),
        .inclination_deg = random(0, k % 2 == 0 ? 13 : 180),
        .node_deg = k % 4 == 0 ? random(0, 0.05) : random(0, 360),
        .perigee_argument_deg = random(0, 360),
        .mean_anomaly_deg = random(0, 360),
        .bstar_per_earth_radius = random(-2e-4, 2e-3)};
  }
  return orbits;
}

}  // namespace orbitrisk::testing
