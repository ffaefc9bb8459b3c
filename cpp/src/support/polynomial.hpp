// Polynomials in powers of x, and their real roots between -1 and 1.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>

namespace orbitrisk {

/// The value at x of the polynomial with these coefficients, constant term first.
template <class T, std::size_t size>
constexpr T horner(const std::array<T, size>& coefficients, double x) {
  T value = coefficients[size - 1];
  for (std::size_t k = size - 1; k-- > 0;) value = x * value + coefficients[k];
  return value;
}

template <class T, std::size_t size>
constexpr std::array<T, size - 1> derivative(const std::array<T, size>& coefficients) {
  std::array<T, size - 1> slope{};
  for (std::size_t k = 1; k < size; ++k) slope[k - 1] = static_cast<double>(k) * coefficients[k];
  return slope;
}

/// The root of a polynomial that is monotonic and changes sign from `low` to `high`:
/// Newton's method, kept inside the bracket.
template <std::size_t size>
double bracketed_root(const std::array<double, size>& polynomial, double low, double high) {
  const auto slope = derivative(polynomial);
  const bool rising = horner(polynomial, low) < 0;
  double x = 0.5 * (low + high);
  for (int iteration = 0; iteration < 100; ++iteration) {
    const double value = horner(polynomial, x);
    ((value < 0) == rising ? low : high) = x;
    const double newton = x - value / horner(slope, x);
    const double next = low <= newton && newton <= high ? newton : 0.5 * (low + high);
    if (std::abs(next - x) < 1e-13) return next;
    x = next;
  }
  return x;
}

template <std::size_t capacity>
struct Roots {
  std::array<double, capacity> values{};
  std::size_t count = 0;

  [[nodiscard]] const double* begin() const { return values.data(); }
  [[nodiscard]] const double* end() const { return values.data() + count; }
};

/// Every point between -1 and 1 where the sign changes, in rising order. None is missed, because
/// there is at most one between two such points of the derivative.
template <std::size_t size>
Roots<size> sign_changes(const std::array<double, size>& polynomial) {
  Roots<size> roots;
  if constexpr (size > 1) {
    double swing = 0;
    for (std::size_t k = 1; k < size; ++k) swing += std::abs(polynomial[k]);
    if (std::abs(polynomial[0]) >= swing) return roots;

    double low = -1;
    const auto search_up_to = [&](double high) {
      if ((horner(polynomial, low) < 0) != (horner(polynomial, high) < 0)) {
        roots.values[roots.count++] = bracketed_root(polynomial, low, high);
      }
      low = high;
    };
    for (const double turn : sign_changes(derivative(polynomial))) search_up_to(turn);
    search_up_to(1);
  }
  return roots;
}

}  // namespace orbitrisk
