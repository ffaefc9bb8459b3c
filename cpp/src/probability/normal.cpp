#include "probability/normal.hpp"

#include <cmath>
#include <numbers>
#include <utility>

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

/// The density's Taylor series about the centre, integrated: it has no difference to cancel.
double log_narrow_band(double centre, double half_width) {
  double before = 0;
  double term = 1;  // He_k(centre) half_width^k / k!
  double sum = 1;
  for (int k = 1; k <= 18; ++k) {
    before = std::exchange(term, half_width * (centre * term - half_width * before) / k);
    if (k % 2 == 0) sum += term / (k + 1);
  }
  return -0.5 * centre * centre - log_sqrt_two_pi + std::log(2 * half_width * sum);
}

}  // namespace

double log_normal_band(double centre, double half_width) {
  centre = std::abs(centre);
  if (half_width * (centre + half_width) < 0.1) return log_narrow_band(centre, half_width);
  const double near = log_upper_tail(centre - half_width);
  const double far = log_upper_tail(centre + half_width);
  return far < near ? near + std::log1p(-std::exp(far - near)) : near;
}

}  // namespace orbitrisk
