// A cloud's arcs as they are for one liftoff.
#pragma once

#include "launch/motion.hpp"
#include "orbitrisk/launch.hpp"

namespace orbitrisk {

/// Interpolates between the four nearest anchors, and turns the result with the Earth.
class Liftoff {
 public:
  /// Throws std::invalid_argument if the delay is outside the window, or an arc outside the rows.
  Liftoff(const Cloud& cloud, double delay_s);

  [[nodiscard]] double delay_s() const { return delay_s_; }
  [[nodiscard]] State row(const CloudArc& arc, std::size_t number) const;

 private:
  const Cloud* cloud_;
  double delay_s_;
  EarthTurn turn_;
  std::size_t first_anchor_ = 0;
  std::size_t anchor_count_;
  std::array<double, 4> weights_{};
};

inline double row_flight_s(const CloudArc& arc, std::size_t number) {
  return arc.first_row_s + static_cast<double>(number) * CloudArc::row_step_s;
}

/// Hermite interpolation of degree 7, on the clock of the protected object.
class ArcTrajectory final : public Trajectory {
 public:
  ArcTrajectory(const Liftoff& liftoff, const CloudArc& arc,
                Interval flight_s = {-infinity, infinity})
      : liftoff_(&liftoff),
        arc_(&arc),
        flight_s_(intersection(flight_s, {arc.start_s, arc.stop_s})) {}

  [[nodiscard]] Interval span_s() const override {
    return {flight_s_.low + liftoff_->delay_s(), flight_s_.high + liftoff_->delay_s()};
  }
  void evaluate(std::span<const double> times_s, std::span<Vec3> positions_km,
                std::span<Vec3> velocities_km_s) const override;

 private:
  const Liftoff* liftoff_;
  const CloudArc* arc_;
  Interval flight_s_;
};

}  // namespace orbitrisk
