#include "probability/normal.hpp"

#include <cmath>
#include <numbers>

#include "probability/series.hpp"

namespace orbitrisk {
namespace {

/// ln P(z > x)
double log_upper_tail(double x) {
  if (x < 30) return std::log(0.5 * std::erfc(x / std::numbers::sqrt2));
  double term = 1;
  double sum = 1;
  for (int k = 1; k <= 8; ++k) {
    term *= -(2 * k - 1) / (x * x);
    sum += term;
  }
  return -0.5 * x * x - log_sqrt_two_pi + std::log(sum / x);
}

}  // namespace

double log_normal_band(double centre, double half_width) {
  centre = std::abs(centre);
  if (is_narrow_band(centre, half_width)) {
    return -0.5 * centre * centre - log_sqrt_two_pi +
           std::log(2 * half_width * narrow_band_ratio(centre, half_width));
  }
  const double near = log_upper_tail(centre - half_width);
  const double far = log_upper_tail(centre + half_width);
  return far < near ? near + std::log1p(-std::exp(far - near)) : near;
}

}  // namespace orbitrisk
