// Polynomials of degree 7 in the Chebyshev basis, fitted to eight samples of a curve.
#pragma once

#include <array>
#include <cstddef>

#include "orbitrisk/geometry.hpp"

namespace orbitrisk::chebyshev {

inline constexpr std::size_t order = 8;

template <class T>
using Series = std::array<T, order>;
using Matrix = Series<Series<double>>;

/// The extrema of T7, rising from -1 to 1. With both ends among them, no kink lies unseen
/// between two fits.
inline constexpr Series<double> nodes{-1.0,
                                      -0.9009688679024191,
                                      -0.6234898018587335,
                                      -0.2225209339563144,
                                      0.2225209339563144,
                                      0.6234898018587335,
                                      0.9009688679024191,
                                      1.0};

/// A fit's error is taken as its coefficients' lengths, summed with these weights. An orbit needs
/// a hundredth of them; they cover a jump in position, velocity or acceleration at any time.
inline constexpr Series<double> tail_weights{0, 0, 0, 0, 0, 0, 16, 32};

/// T0(x) to T7(x).
constexpr Series<double> basis(double x) {
  Series<double> values{1, x};
  for (std::size_t k = 2; k < order; ++k) values[k] = 2 * x * values[k - 1] - values[k - 2];
  return values;
}

/// Row k gives coefficient k from the samples at the nodes.
inline constexpr Matrix fitting = [] {
  const auto halved_at_ends = [](std::size_t i) { return i == 0 || i == order - 1 ? 0.5 : 1.0; };
  Matrix rows{};
  for (std::size_t k = 0; k < order; ++k) {
    for (std::size_t j = 0; j < order; ++j) {
      rows[k][j] = 2 * halved_at_ends(k) * halved_at_ends(j) * basis(nodes[j])[k] / (order - 1);
    }
  }
  return rows;
}();

/// Row k gives the coefficient of x^k from the Chebyshev coefficients.
inline constexpr Matrix to_powers = [] {
  Matrix rows{};
  rows[0][0] = rows[1][1] = 1;
  for (std::size_t j = 2; j < order; ++j) {
    for (std::size_t k = 0; k < order; ++k) {
      rows[k][j] = (k > 0 ? 2 * rows[k - 1][j - 1] : 0) - rows[k][j - 2];
    }
  }
  return rows;
}();

template <class T>
constexpr Series<T> product(const Matrix& rows, const Series<T>& values) {
  Series<T> result{};
  for (std::size_t k = 0; k < order; ++k) {
    for (std::size_t j = 0; j < order; ++j) result[k] += rows[k][j] * values[j];
  }
  return result;
}

constexpr Series<double> nodes_in(Interval interval) {
  Series<double> points{};
  for (std::size_t j = 0; j < order; ++j) {
    points[j] = std::clamp(interval.at(nodes[j]), interval.low, interval.high);
  }
  return points;
}

/// The most that the terms from `first` on can add up to, between -1 and 1.
inline double bound_from(std::size_t first, const Series<Vec3>& coefficients) {
  double sum = 0;
  for (std::size_t k = first; k < order; ++k) sum += norm(coefficients[k]);
  return sum;
}

inline double fit_error(const Series<Vec3>& coefficients) {
  return tail_weights[6] * norm(coefficients[6]) + tail_weights[7] * norm(coefficients[7]);
}

}  // namespace orbitrisk::chebyshev
