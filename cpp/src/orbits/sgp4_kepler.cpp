// A Kepler orbit that SGP4 stays near. The mean elements change slowly, so their drift is sampled;
// the periodic terms, which samples could miss, are bounded from their formulas.
#include "orbits/sgp4_kepler.hpp"

#include "orbits/sgp4_kernel.hpp"

namespace orbitrisk {
namespace {

constexpr std::size_t sample_count = 7;
constexpr std::size_t middle = sample_count / 2;
constexpr double longest_s = 12 * 3600;  // far below the fortnight of the Moon's terms
constexpr double between_samples = 1.25;
constexpr double largest_change = 0.1;
/// The most that Lyddane's form jumps by, when its node passes zero.
constexpr double deep_space_jump_rad = 3e-3;

/// How far the mean elements get from those of the middle.
struct Drift {
  double axis = 0;
  double eccentricity_vector = 0;
  double tilt = 0;
  double phase = 0;  ///< from its straight line
};

/// A turn of the node is one by its cosine within the plane, and a tilt by its sine.
double turn_in_plane(const Sgp4Mean& from, const Sgp4Mean& to) {
  return to.perigee - from.perigee + (to.node - from.node) * from.cos_inclination;
}

double phase_gain(const Sgp4Mean& from, const Sgp4Mean& to) {
  return to.mean_anomaly - from.mean_anomaly + turn_in_plane(from, to);
}

Drift drift_of(const std::array<Sgp4Mean, sample_count>& means, double gain_per_sample) {
  const Sgp4Mean& centre = means[middle];
  Drift drift;
  for (std::size_t k = 0; k < sample_count; ++k) {
    const Sgp4Mean& mean = means[k];
    const double tilt = std::abs(mean.sin_inclination * centre.cos_inclination -
                                 mean.cos_inclination * centre.sin_inclination) +
                        std::abs((mean.node - centre.node) * centre.sin_inclination);
    const double line = (static_cast<double>(k) - static_cast<double>(middle)) * gain_per_sample;
    drift = {std::max(drift.axis, std::abs(mean.axis - centre.axis)),
             std::max(drift.eccentricity_vector,
                      std::abs(mean.eccentricity - centre.eccentricity) +
                          centre.eccentricity * std::abs(turn_in_plane(centre, mean))),
             std::max(drift.tilt, tilt),
             std::max(drift.phase, std::abs(phase_gain(centre, mean) - line))};
  }
  return {between_samples * drift.axis, between_samples * drift.eccentricity_vector,
          between_samples * drift.tilt, between_samples * drift.phase};
}

void set_axes(const Sgp4Mean& mean, KeplerBound& bound) {
  const Vec3 node{std::cos(mean.node), std::sin(mean.node), 0};
  const Vec3 ahead{-node.y * mean.cos_inclination, node.x * mean.cos_inclination,
                   mean.sin_inclination};
  const double cos = std::cos(mean.perigee);
  const double sin = std::sin(mean.perigee);
  const double axis_km = wgs72::radius_km * mean.axis;
  bound.major_km = axis_km * (cos * node + sin * ahead);
  bound.minor_km =
      axis_km * std::sqrt(1 - mean.eccentricity * mean.eccentricity) * (cos * ahead - sin * node);
}

}  // namespace

std::optional<KeplerBound> sgp4_kepler_bound(const Sgp4Model& model, Interval during_s) {
  if (!(during_s.length() > 1 && during_s.length() <= longest_s)) return std::nullopt;
  std::array<double, sample_count> times_s{};
  for (std::size_t k = 0; k < sample_count; ++k) {
    times_s[k] = during_s.at(static_cast<double>(k) / static_cast<double>(middle) - 1);
  }
  std::array<Sgp4Mean, sample_count> means;
  run_sgp4_means(model, times_s.data(), sample_count, means.data());
  const Sgp4Mean& mean = means[middle];
  const double gain = phase_gain(mean, means.back()) - phase_gain(mean, means.front());
  const Drift drift = drift_of(means, gain / (sample_count - 1));

  const double e = mean.eccentricity;
  const double swing = 1 + std::abs(model.eta);
  const double drag_wobble = 2 * std::abs(model.eccentricity_drag) +
                             2 * e * std::abs(model.anomaly_drag) * swing * swing * swing;
  const double top_e = e + drift.eccentricity_vector + drag_wobble + 2e-3;
  const double p = (mean.axis - drift.axis) * (1 - top_e * top_e);
  const double pear = -0.5 * (wgs72::j3 / wgs72::j2) / p;
  const double k2 = 0.5 * wgs72::j2 / (p * p);
  const double shape_change = drift.eccentricity_vector + drag_wobble + pear;
  const double lead = 4 * pear * top_e * (std::abs(mean.sin_inclination) + drift.tilt) /
                      std::max(1 + mean.cos_inclination - drift.tilt, 1e-12);
  const double jump = model.deep_space ? deep_space_jump_rad : 0;
  if (!(top_e < 0.95 && p > 0.5 && gain > 0 &&
        shape_change + drift.tilt + drift.phase + lead < largest_change)) {
    return std::nullopt;
  }

  // At a given mean longitude, a change of the eccentricity vector moves a point by under
  // 2.5 a / sqrt(1 - e) times as much.
  const double top_axis = mean.axis + drift.axis;
  const double error = 2.5 * top_axis / std::sqrt(1 - top_e) * shape_change +
                       (drift.axis + 3 * k2 * top_axis) * (1 + top_e) + 0.5 * k2 * p;
  KeplerBound bound;
  bound.eccentricity = e;
  bound.mean_motion_rad_s = gain / during_s.length();
  bound.perigee_time_s = during_s.middle() - mean.mean_anomaly / bound.mean_motion_rad_s;
  bound.anomaly_error = drift.phase + lead + jump;
  bound.turn_rad = drift.tilt + 4 * k2 + jump;
  bound.error_km = wgs72::radius_km * error;
  set_axes(mean, bound);
  return bound;
}

}  // namespace orbitrisk
