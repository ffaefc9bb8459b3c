// A table of states as a trajectory.
#pragma once

#include <vector>

#include "orbitrisk/trajectory.hpp"

namespace orbitrisk {

/// Hermite interpolation of degree 7 through the positions and velocities of four rows.
/// Steps may be uneven. A table that is broken by a burn or a gap is several trajectories.
class TabulatedTrajectory final : public Trajectory {
 public:
  /// Rows outside `usable_s` only support the interpolation. Throws std::invalid_argument unless
  /// there are two rows or more, all finite, at increasing times.
  TabulatedTrajectory(std::vector<double> times_s, std::vector<State> states,
                      Interval usable_s = {-infinity, infinity});

  [[nodiscard]] std::span<const double> times_s() const { return times_s_; }
  [[nodiscard]] std::span<const State> states() const { return states_; }

  struct Error {
    double size_km = 0;
    double time_s = 0;
  };
  /// An estimate of the worst interpolation error: how far one more row moves the curve.
  [[nodiscard]] Error interpolation_error(Interval during_s) const;

  [[nodiscard]] Interval span_s() const override { return span_s_; }
  void evaluate(std::span<const double> times_s, std::span<Vec3> positions_km,
                std::span<Vec3> velocities_km_s) const override;
  [[nodiscard]] double next_joint_s(double time_s) const override;

 private:
  [[nodiscard]] std::size_t row_before(double time_s) const;

  std::vector<double> times_s_;
  std::vector<State> states_;
  Interval span_s_;
};

}  // namespace orbitrisk
