// What an along-track burn does to an approach, under two-body motion.
#include <stdexcept>

#include "orbitrisk/conjunction.hpp"
#include "probability/transition.hpp"
#include "probability/uncertain_orbit.hpp"

namespace orbitrisk {
namespace {

KeplerOrbit<double> orbit_through(const State& state) {
  const Equinoctial<double> elements = values_of(own_elements(state, {}));
  if (!is_ellipse(elements))
    throw std::invalid_argument(
        "a burn needs both objects on elliptical orbits, before and after it");
  return {elements, RtnAxes(state)};
}

State state_at(const KeplerOrbit<double>& orbit, double time_s) {
  const auto angle = orbit.angle_at(time_s);
  return {plain(orbit.position_km(angle)), plain(orbit.velocity_km_s(angle))};
}

UncertainState moved(const UncertainState& object, double time_s) {
  const State later = state_at(orbit_through(object.state), time_s);
  return {later, carried_covariance(object, time_s, later)};
}

/// The minimum of distance that lies downhill from time 0.
double closest_time_s(const KeplerOrbit<double>& a, const KeplerOrbit<double>& b) {
  const auto closing = [&](double time_s) {
    const State first = state_at(a, time_s);
    const State second = state_at(b, time_s);
    return -dot(second.position_km - first.position_km, second.velocity_km_s - first.velocity_km_s);
  };
  const double direction = std::copysign(1.0, closing(0));
  const double stride_s = direction * 0.05 / std::max(a.elements()[0], b.elements()[0]);
  double before_s = 0;
  for (int stride = 0; stride < 130 && direction * closing(before_s + stride_s) > 0; ++stride)
    before_s += stride_s;
  double after_s = before_s + stride_s;
  for (int halving = 0; halving < 45; ++halving) {
    const double middle_s = 0.5 * (before_s + after_s);
    (direction * closing(middle_s) > 0 ? before_s : after_s) = middle_s;
  }
  return before_s;
}

}  // namespace

BurnedApproach after_burn(const Approach& approach, double delta_v_km_s, double lead_s) {
  State at_burn = state_at(orbit_through(approach.primary.state), -lead_s);
  at_burn.velocity_km_s += delta_v_km_s * unit(at_burn.velocity_km_s);
  const UncertainState primary{state_at(orbit_through(at_burn), lead_s),
                               approach.primary.covariance};
  const double shift_s =
      closest_time_s(orbit_through(primary.state), orbit_through(approach.secondary.state));
  return {{moved(primary, shift_s), moved(approach.secondary, shift_s), approach.radius_km},
          shift_s};
}

}  // namespace orbitrisk
