// Foster's integral: a series while the disk is no more than a few sigmas wide, else quadrature.
#include <algorithm>
#include <cmath>
#include <numbers>
#include <optional>
#include <stdexcept>
#include <utility>

#include "orbitrisk/probability.hpp"
#include "probability/normal.hpp"
#include "support/parallel.hpp"

namespace orbitrisk {
namespace {

constexpr double pi = std::numbers::pi;
constexpr double longest_series = 150;  // its sum then stays below e^300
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

/// Ruben's expansion of the squared miss as a mixture of chi-squares. With u = 1 / (2 sx^2),
///   Pc = exp(-u) sum_k u^(k+1) / (k+1)! (a_0 + ... + a_k),
/// where the weights a_k have the generating function
///   A(z) = a_0 (1 - g z)^(-1/2) exp(p z + q z / (1 - g z)).
/// Carrying A / (1 - g z) and A / (1 - g z)^2 along leaves a recurrence with no subtraction.
std::optional<double> log_by_series(const PlaneEncounter& e) {
  const double u = 0.5 / (e.sigma_x * e.sigma_x);
  const double ratio = e.sigma_x / e.sigma_y;
  const double g = 1 - ratio * ratio;
  const double p = 0.5 * std::pow(e.miss_x / e.sigma_x, 2);
  const double half_y2 = 0.5 * std::pow(e.miss_y / e.sigma_y, 2);
  const double q = half_y2 * ratio * ratio;
  if (!(u + std::sqrt(u * (p + q)) <= longest_series)) return std::nullopt;

  double a = 1;
  double once = 1;
  double twice = 1;
  double term = 1;
  double sum = 1;
  for (int k = 1; term > 1e-17 * sum; ++k) {
    const double factor = u / (k + 1);
    a = factor * (p * a + 0.5 * g * once + q * twice) / k;
    once = a + factor * g * once;
    twice = once + factor * g * twice;
    term = a + factor * term;
    sum += term;
  }
  return std::log(0.5 * sum / e.sigma_x / e.sigma_y) - p - half_y2 - u;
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
  const double peak = peak_angle(e);
  const double log_peak = log_chord(e, peak);
  if (log_peak < -1e12) return log_peak;  // the width no longer shows in the logarithm
  const Interval angles{limit_angle(e, peak, 0, log_peak + negligible_log_share),
                        limit_angle(e, peak, pi, log_peak + negligible_log_share)};
  const double tolerance = 1e-12 + 1e-15 * std::abs(log_peak);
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

double log_pc_foster(const PlaneEncounter& encounter) {
  if (!std::isfinite(encounter.miss_x + encounter.miss_y + encounter.sigma_x + encounter.sigma_y +
                     encounter.radius) ||
      encounter.sigma_x <= 0 || encounter.sigma_y <= 0 || encounter.radius < 0) {
    throw std::invalid_argument(
        "an encounter needs a finite miss, positive sigmas and a radius of 0 or more");
  }
  if (encounter.radius == 0) return -infinity;
  const PlaneEncounter e = normalised(encounter);
  const std::optional<double> by_series = log_by_series(e);
  return std::min(by_series ? *by_series : log_by_quadrature(e), 0.0);
}

double pc_foster(const PlaneEncounter& encounter) { return std::exp(log_pc_foster(encounter)); }

void pc_foster(std::span<const PlaneEncounter> encounters, std::span<double> pc,
               const Execution& execution) {
  if (pc.size() != encounters.size())
    throw std::invalid_argument("pc needs one place per encounter");
  parallel_for_each(encounters.size(), 1024, execution,
                    [&](std::size_t row) { pc[row] = pc_foster(encounters[row]); });
}

}  // namespace orbitrisk
