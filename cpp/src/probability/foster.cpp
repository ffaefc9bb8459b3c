// Foster's integral: a series while the disk is no more than a few sigmas wide, else quadrature.
#include <algorithm>
#include <cmath>
#include <numbers>
#include <stdexcept>
#include <utility>

#include "orbitrisk/probability.hpp"
#include "probability/normal.hpp"
#include "probability/series.hpp"

namespace orbitrisk {
namespace {

constexpr double pi = std::numbers::pi;
constexpr double negligible_log_share = -40;

/// In radii, with the miss in the first quadrant and x along the smaller sigma.
PlaneEncounter normalised(const PlaneEncounter& e) {
  PlaneEncounter scaled{std::abs(e.miss_x) / e.radius, std::abs(e.miss_y) / e.radius,
                        e.sigma_x / e.radius, e.sigma_y / e.radius, 1};
  if (scaled.sigma_x > scaled.sigma_y) {
    std::swap(scaled.miss_x, scaled.miss_y);
    std::swap(scaled.sigma_x, scaled.sigma_y);
  }
  return scaled;
}

/// The probability on the chord at x = cos(angle), per unit of angle. It has one peak, since it
/// is log-concave in x, and it extends to a smooth even function of the angle.
double log_chord(const PlaneEncounter& e, double angle) {
  const double half_chord = std::sin(angle);
  const double z = (1 - e.miss_x - 2 * std::pow(std::sin(angle / 2), 2)) / e.sigma_x;
  return -0.5 * z * z - log_sqrt_two_pi + std::log(half_chord / e.sigma_x) +
         log_normal_band(e.miss_y / e.sigma_y, half_chord / e.sigma_y);
}

double peak_angle(const PlaneEncounter& e) {
  Interval angles{0, pi};
  for (int iteration = 0; iteration < 90; ++iteration) {
    const double left = log_chord(e, angles.at(-1.0 / 3));
    const double right = log_chord(e, angles.at(1.0 / 3));
    if (log_chord(e, angles.middle()) - std::min(left, right) < 0.01) break;
    angles = left < right ? Interval{angles.at(-1.0 / 3), angles.high}
                          : Interval{angles.low, angles.at(1.0 / 3)};
  }
  return angles.middle();
}

/// An angle between the peak and `outer` past which the chords are negligible; or `outer` itself.
double limit_angle(const PlaneEncounter& e, double peak, double outer, double log_floor) {
  double inner = peak;
  for (int halving = 0; halving < 60 && std::abs(outer - inner) > 0.2 * std::abs(inner - peak);
       ++halving) {
    const double middle = 0.5 * (inner + outer);
    (log_chord(e, middle) < log_floor ? outer : inner) = middle;
  }
  return outer;
}

/// At each limit the integrand has vanished or is symmetric, so the trapezoid rule converges
/// faster than any power of its step.
double log_by_quadrature(const PlaneEncounter& e) {
  if (std::hypot(e.miss_x, e.miss_y) + 10 * e.sigma_y < 1) return 0;
  if (e.sigma_x < 1e-8 && e.miss_x < 1 - 1e-6) {
    // An angle cannot resolve so thin an error, which lies on one chord.
    return log_normal_band(e.miss_y / e.sigma_y, std::sqrt(1 - e.miss_x * e.miss_x) / e.sigma_y);
  }
  const double peak = peak_angle(e);
  const double log_peak = log_chord(e, peak);
  if (log_peak < -1e12) return log_peak;  // the width no longer shows in the logarithm
  const Interval angles{limit_angle(e, peak, 0, log_peak + negligible_log_share),
                        limit_angle(e, peak, pi, log_peak + negligible_log_share)};
  const double tolerance = 1e-12 + 1e-15 * (std::abs(log_peak) + 1 / e.sigma_x);
  double sum = 0;
  double mean = 0;
  for (int steps = 2; steps <= 1 << 16; steps *= 2) {
    for (int k = 1; k < steps; k += 2) {
      sum += std::exp(log_chord(e, angles.low + angles.length() * k / steps) - log_peak);
    }
    const double previous = std::exchange(mean, sum / steps);
    if (steps >= 32 && std::abs(mean - previous) <= tolerance * mean) break;
  }
  return log_peak + std::log(mean * angles.length());
}

}  // namespace

double log_pc_foster(const PlaneEncounter& encounter, Region region) {
  if (!std::isfinite(encounter.miss_x + encounter.miss_y + encounter.sigma_x + encounter.sigma_y +
                     encounter.radius) ||
      encounter.sigma_x <= 0 || encounter.sigma_y <= 0 || encounter.radius < 0) {
    throw std::invalid_argument(
        "an encounter needs a finite miss, positive sigmas and a radius of 0 or more");
  }
  if (encounter.radius == 0) return -infinity;
  const PlaneEncounter e = normalised(encounter);
  if (region == Region::square) {
    return log_normal_band(e.miss_x / e.sigma_x, 1 / e.sigma_x) +
           log_normal_band(e.miss_y / e.sigma_y, 1 / e.sigma_y);
  }
  const DiskSeries<double> series(1 / e.sigma_x, 1 / e.sigma_y, e.miss_x / e.sigma_x,
                                  e.miss_y / e.sigma_y);
  if (!series.is_short()) return std::min(log_by_quadrature(e), 0.0);
  return std::min(series.exponent + std::log(0.5 * series.sum() / e.sigma_x) - std::log(e.sigma_y),
                  0.0);
}

double pc_foster(const PlaneEncounter& encounter, Region region) {
  return std::exp(log_pc_foster(encounter, region));
}

}  // namespace orbitrisk
