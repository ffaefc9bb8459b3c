// Logarithms of Gaussian probabilities, accurate far into the tails.
#pragma once

namespace orbitrisk {

inline constexpr double log_sqrt_two_pi = 0.9189385332046728;

/// ln P(|z - centre| < half_width) for a standard normal z.
double log_normal_band(double centre, double half_width);

}  // namespace orbitrisk
