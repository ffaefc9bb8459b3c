// Numbers that carry their partial derivatives, so that a formula gives its own Jacobian.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>

namespace orbitrisk {

struct Dual {
  static constexpr std::size_t size = 6;
  double value = 0;
  std::array<double, size> partials{};

  Dual() = default;
  // NOLINTNEXTLINE(misc-explicit-constructor): formulas mix in constants
  Dual(double constant) : value(constant) {}
  Dual(double at, const std::array<double, size>& slopes) : value(at), partials(slopes) {}

  /// f(*this), given f and its slope here.
  [[nodiscard]] Dual chain(double f, double slope) const {
    Dual result(f);
    for (std::size_t k = 0; k < size; ++k) result.partials[k] = slope * partials[k];
    return result;
  }

  /// f(a, b), given f and its slopes there.
  static Dual chain(double f, double by_a, const Dual& a, double by_b, const Dual& b) {
    Dual result(f);
    for (std::size_t k = 0; k < size; ++k)
      result.partials[k] = by_a * a.partials[k] + by_b * b.partials[k];
    return result;
  }

  friend Dual operator+(const Dual& a, const Dual& b) {
    return chain(a.value + b.value, 1, a, 1, b);
  }
  friend Dual operator-(const Dual& a, const Dual& b) {
    return chain(a.value - b.value, 1, a, -1, b);
  }
  friend Dual operator*(const Dual& a, const Dual& b) {
    return chain(a.value * b.value, b.value, a, a.value, b);
  }
  friend Dual operator*(double a, const Dual& b) { return b.chain(a * b.value, a); }
  friend Dual operator*(const Dual& a, double b) { return b * a; }
  friend Dual operator/(const Dual& a, const Dual& b) {
    const double inverse = 1 / b.value;
    return chain(a.value * inverse, inverse, a, -a.value * inverse * inverse, b);
  }
  friend Dual sqrt(const Dual& a) {
    const double root = std::sqrt(a.value);
    return a.chain(root, 0.5 / root);
  }
  friend Dual cbrt(const Dual& a) {
    const double root = std::cbrt(a.value);
    return a.chain(root, root / (3 * a.value));
  }
  friend Dual atan2(const Dual& y, const Dual& x) {
    const double square = x.value * x.value + y.value * y.value;
    return chain(std::atan2(y.value, x.value), x.value / square, y, -y.value / square, x);
  }
};

}  // namespace orbitrisk
