// Angles as sine and cosine, across the lanes. For *_kernel.cpp files only.
#pragma once

#include <array>
#include <numbers>

#include "support/lanes.hpp"

namespace orbitrisk {

/// A template, so that each level's copy has its own name. It stands in for xsimd::sincos, whose
/// branches for huge arguments cost time and code that orbits have no use for.
template <class Batch>
struct AngleOf {
  Batch sin;
  Batch cos;

  /// Good to 1e-14, plus the rounding of the argument.
  static AngleOf of(Batch radians) {
    constexpr double pi = std::numbers::pi;
    const AngleOf half = taylor<10>(0.5 * radians - pi * nearbyint(radians * (0.5 / pi)));
    return {2.0 * half.sin * half.cos, 1.0 - 2.0 * half.sin * half.sin};
  }

  /// Most corrections are tiny, and a short series is then exact to rounding.
  [[nodiscard]] AngleOf plus(Batch radians) const {
    return plus(all(abs(radians) < 0.03) ? taylor<4>(radians) : of(radians));
  }
  [[nodiscard]] AngleOf plus(AngleOf step) const {
    return {sin * step.cos + cos * step.sin, cos * step.cos - sin * step.sin};
  }

 private:
  /// 1/k!, with the sign that it has in the series of the sine or the cosine.
  static constexpr std::array<double, 20> series = [] {
    std::array<double, 20> terms{1};
    for (std::size_t k = 1; k < terms.size(); ++k) {
      terms[k] = (k % 2 == 0 ? -terms[k - 1] : terms[k - 1]) / static_cast<double>(k);
    }
    return terms;
  }();

  template <std::size_t terms>
  static AngleOf taylor(Batch x) {
    const Batch x2 = x * x;
    Batch odd(series[2 * terms - 1]);
    Batch even(series[2 * terms - 2]);
    for (std::size_t k = terms - 1; k-- > 0;) {
      odd = odd * x2 + series[2 * k + 1];
      even = even * x2 + series[2 * k];
    }
    return {x * odd, even};
  }
};

using Angle = AngleOf<Doubles>;

}  // namespace orbitrisk
