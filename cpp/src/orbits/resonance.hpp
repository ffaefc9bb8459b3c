// SDP4's resonance of half-day and one-day orbits with the Earth's tesseral harmonics.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "orbitrisk/geometry.hpp"

namespace orbitrisk {

struct Sgp4Model;

/// The theory integrates from the epoch in fixed steps. They are tabulated once, so that a
/// state costs the same at any time and the model never changes.
class Resonance {
 public:
  /// Nothing if the orbit is not resonant. `wanted_min` counts from the epoch.
  static std::optional<Resonance> of(const Sgp4Model& model, double epoch_j2000_day,
                                     Interval wanted_min);

  struct Value {
    double mean_motion;
    double longitude;  ///< M + node_multiple * Omega + perigee_multiple * omega
  };
  [[nodiscard]] Value at(double time_min) const;
  [[nodiscard]] Interval mean_motion_bounds() const { return mean_motion_bounds_; }

  double node_multiple = 0;
  double perigee_multiple = 0;

 private:
  struct Step {
    double longitude;  ///< less node_multiple times the sidereal angle
    double longitude_rate;
    double mean_motion;
    double mean_motion_rate;
    double mean_motion_acceleration;

    [[nodiscard]] Value after(double time_min) const;
  };

  std::vector<Step> ahead_;
  std::vector<Step> behind_;
  double sidereal_at_epoch_ = 0;
  Interval mean_motion_bounds_;
};

}  // namespace orbitrisk
