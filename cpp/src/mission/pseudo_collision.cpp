// The pseudo-collision method of TRW's report on the Apollo spacecraft, Appendix II.
#include <algorithm>
#include <cmath>
#include <numbers>
#include <stdexcept>

#include "mission/checks.hpp"
#include "mission/cycling_kernel.hpp"
#include "support/parallel.hpp"

namespace orbitrisk {
namespace {

/// cos Phi = cos ia sin i sin w - sin ia (sin W cos w + cos i cos W sin w), for the argument of
/// perigee w and the relative node W, with the products written as sums.
Waves waves_of(const MeanOrbit& object, const MeanOrbit& vehicle, double vehicle_node_rate,
               double step_s) {
  const double node = object.node - vehicle.node;
  const double node_rate = (object.node_rate_rad_s() - vehicle_node_rate) * step_s;
  const double w = object.perigee_argument;
  const double w_rate = object.perigee_rate_rad_s() * step_s;
  const double tilt = -0.5 * std::sin(vehicle.inclination);
  const double cos_i = std::cos(object.inclination);
  Waves waves{{std::cos(vehicle.inclination) * std::sin(object.inclination), tilt * (1 + cos_i),
               tilt * (1 - cos_i)},
              {w, node + w, node - w},
              {w_rate, node_rate + w_rate, node_rate - w_rate}};
  for (std::size_t k = 0; k < 3; ++k)
    waves.bend += std::abs(waves.amplitude[k]) * waves.rate[k] * waves.rate[k];
  return waves;
}

/// The true anomaly over which the radius changes by the length. The report's derivative is
/// singular at the apsides, so it is bounded by the true range within one length each way.
double anomaly_range(const MeanOrbit& object, double radius_km, double length_km) {
  const double product = object.perigee_km * object.apogee_km;
  const auto anomaly = [&](double r) {
    return 2 * std::atan2(std::sqrt(object.apogee_km * std::max(r - object.perigee_km, 0.0)),
                          std::sqrt(object.perigee_km * std::max(object.apogee_km - r, 0.0)));
  };
  const double depth = std::sqrt((radius_km - object.perigee_km) * (object.apogee_km - radius_km));
  const double published = std::sqrt(product) * length_km / (radius_km * depth);
  return depth > 100 * length_km
             ? published
             : std::min(published, anomaly(radius_km + length_km) - anomaly(radius_km - length_km));
}

PseudoCollision row_of(const MeanOrbit& object, const MeanOrbit& vehicle, double sign_changes,
                       const PseudoCollisionSettings& settings) {
  const double period_s = object.period_s();
  PseudoCollision row{.brackets = true, .coincidences = 2 * sign_changes};
  // At the critical inclination the perigee stands still, but an object passes only twice an orbit.
  const double most_passes = 2 * settings.duration_s / period_s / std::max(row.coincidences, 1.0);
  const double passes = anomaly_range(object, vehicle.axis_km(), settings.length_km) /
                        (std::abs(object.perigee_rate_rad_s()) * period_s);
  row.passes = std::trunc(std::fmin(passes, most_passes)) + 1;
  row.beat_factor = std::abs(vehicle.period_s() - period_s) / period_s;
  row.probability = row.beat_factor * row.coincidences * row.passes * settings.length_km /
                    (std::numbers::pi * vehicle.axis_km());
  return row;
}

}  // namespace

// NOLINTNEXTLINE(misc-no-recursion): at most 24 deep
double sign_changes_between(const Waves& waves, double from, double from_value, double to,
                            double to_value) {
  const bool changed = (from_value < 0) != (to_value < 0);
  const double bend = waves.bend * (to - from) * (to - from);
  const bool monotonic = std::abs(to_value - from_value) >= 0.5 * bend;
  const bool clear = !changed && std::min(std::abs(from_value), std::abs(to_value)) >= 0.125 * bend;
  if (monotonic || clear || bend < 1e-12) return changed ? 1 : 0;
  const double middle = 0.5 * (from + to);
  double value = 0;
  for (std::size_t k = 0; k < 3; ++k)
    value += waves.amplitude[k] * std::sin(waves.phase[k] + waves.rate[k] * middle);
  return sign_changes_between(waves, from, from_value, middle, value) +
         sign_changes_between(waves, middle, value, to, to_value);
}

std::vector<PseudoCollision> pseudo_collisions(std::span<const MeanOrbit> objects,
                                               const MeanOrbit& vehicle,
                                               const PseudoCollisionSettings& settings,
                                               const Execution& execution) {
  static const auto kernel = select_kernel([]<SimdLevel level> { return &cycling_kernel<level>; });
  check_orbits(objects);
  check_orbits({&vehicle, 1});
  const double steps = std::ceil(settings.duration_s / settings.step_s);
  if (!(settings.length_km > 0 && settings.step_s > 0 && Interval{1, 1e8}.contains(steps))) {
    throw std::invalid_argument(
        "cycling needs a positive length, duration and step, and at most 1e8 steps");
  }
  std::vector<std::size_t> bracketing;
  for (std::size_t k = 0; k < objects.size(); ++k) {
    if (Interval{objects[k].perigee_km, objects[k].apogee_km}.contains(vehicle.axis_km()))
      bracketing.push_back(k);
  }

  constexpr std::size_t chunk = 64;
  const double node_rate = vehicle.node_rate_rad_s();
  std::vector<PseudoCollision> rows(objects.size());
  parallel_for(
      (bracketing.size() + chunk - 1) / chunk, execution, [&](std::size_t task, const Worker&) {
        const auto part =
            std::span(bracketing)
                .subspan(task * chunk, std::min(chunk, bracketing.size() - task * chunk));
        std::array<Waves, chunk> waves;
        std::array<double, chunk> changes{};
        for (std::size_t k = 0; k < part.size(); ++k)
          waves[k] = waves_of(objects[part[k]], vehicle, node_rate, settings.duration_s / steps);
        kernel(waves.data(), part.size(), static_cast<std::size_t>(steps), changes.data());
        for (std::size_t k = 0; k < part.size(); ++k)
          rows[part[k]] = row_of(objects[part[k]], vehicle, changes[k], settings);
      });
  return rows;
}

}  // namespace orbitrisk
