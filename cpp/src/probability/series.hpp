// The two series behind Foster's integral, for doubles or lanes.
#pragma once

#include <cmath>
#include <type_traits>

namespace orbitrisk {

template <class Mask>
bool in_any_lane(Mask mask) {
  if constexpr (std::is_same_v<Mask, bool>) {
    return mask;
  } else {
    return any(mask);
  }
}

/// Ruben's expansion of the squared miss as a mixture of chi-squares. In radii, with x along the
/// smaller sigma and u = 1 / (2 sx^2),
///   Pc = exp(-u) sum_k u^(k+1) / (k+1)! (a_0 + ... + a_k),
/// where the weights a_k have the generating function
///   A(z) = a_0 (1 - g z)^(-1/2) exp(p z + q z / (1 - g z)).
/// Carrying A / (1 - g z) and A / (1 - g z)^2 along leaves a recurrence with no subtraction.
template <class T>
struct DiskSeries {
  T u;
  T g;
  T p;
  T q;
  T exponent;  ///< Pc = factor * sum() * exp(exponent)
  T factor;

  /// From the radius in sigmas and the miss in sigmas, on each axis.
  DiskSeries(T radius_x, T radius_y, T miss_x, T miss_y)
      : u(0.5 * radius_x * radius_x), p(0.5 * miss_x * miss_x) {
    const T ratio = radius_y / radius_x;
    const T half_y2 = 0.5 * miss_y * miss_y;
    g = 1.0 - ratio * ratio;
    q = half_y2 * ratio * ratio;
    exponent = -(p + half_y2 + u);
    factor = 0.5 * radius_x * radius_y;
  }

  /// About how many terms it takes. Up to 150, the sum stays below e^300.
  [[nodiscard]] auto is_short() const {
    using std::sqrt;
    return u + sqrt(u * (p + q)) <= 150.0;
  }

  [[nodiscard]] T sum() const {
    T a(1.0);
    T once(1.0);
    T twice(1.0);
    T term(1.0);
    T total(1.0);
    double over_k = 1;
    for (int k = 1; in_any_lane(term > 1e-17 * total); ++k) {
      const double over_next = 1.0 / (k + 1);
      const T step = u * over_next;
      const T decay = step * g;
      a = (step * over_k) * (p * a + (0.5 * g * once + q * twice));
      once = a + decay * once;
      twice = once + decay * twice;
      term = a + step * term;
      total += term;
      over_k = over_next;
    }
    return total;
  }
};

/// Whether a band of a standard normal is too narrow to take as a difference of tails.
template <class T>
auto is_narrow_band(T centre, T half_width) {
  return half_width * (centre + half_width) < 0.1;
}

/// A narrow band's mean density over that at its centre: the Taylor series, integrated.
template <class T>
T narrow_band_ratio(T centre, T half_width) {
  T before(0.0);
  T term(1.0);  // He_k(centre) half_width^k / k!
  T sum(1.0);
  for (int k = 1; k <= 18; ++k) {
    const T next = half_width * (centre * term - half_width * before) * (1.0 / k);
    before = term;
    term = next;
    if (k % 2 == 0) sum += term * (1.0 / (k + 1));
  }
  return sum;
}

}  // namespace orbitrisk
