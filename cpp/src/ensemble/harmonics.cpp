#include "ensemble/harmonics.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

namespace orbitrisk {
namespace {

std::pair<double, double> coefficients(const GravityField& field, std::size_t n, std::size_t m) {
  if (n < 2 || (n == 2 && m == 0)) return {0, 0};
  const std::size_t place = n * (n + 1) / 2 + m;
  return {field.cosines[place], field.sines[place]};
}

void check(const GravityField& field) {
  const std::size_t count = (field.degree + 1) * (field.degree + 2) / 2;
  const auto whole = [&](const std::vector<double>& values) {
    return values.size() == count &&
           std::ranges::all_of(values, [](double value) { return std::isfinite(value); });
  };
  if (field.degree > GravityField::max_degree || !whole(field.cosines) || !whole(field.sines) ||
      !(field.mu_km3_s2 > 0 && field.radius_km > 0)) {
    throw std::invalid_argument("a gravity field needs every coefficient, to degree 120 at most");
  }
}

void fill_order(const GravityField& field, std::size_t order, double scale, HarmonicTerm* terms) {
  const auto m = static_cast<double>(order);
  const auto growth = [m](double n) { return std::sqrt((4 * n * n - 1) / (n * n - m * m)); };
  for (std::size_t degree = order; degree <= field.degree; ++degree) {
    const auto n = static_cast<double>(degree);
    if (degree > order) scale *= growth(n) / 2;
    const auto [cosine, sine] = coefficients(field, degree, order);
    const auto [lower_cosine, lower_sine] =
        order > 0 ? coefficients(field, degree, order - 1) : std::pair(0.0, 0.0);
    const double derivative = std::sqrt((n - m + 1) * (n + m) / (order == 1 ? 2 : 1));
    const auto scaled = [scale](double value) { return static_cast<float>(scale * value); };
    terms[degree] = {degree > order ? static_cast<float>(4 / std::pow(growth(n), 2)) : 0,
                     scaled(cosine),
                     scaled(sine),
                     scaled((n + m + 1) * cosine),
                     scaled((n + m + 1) * sine),
                     scaled(derivative * lower_cosine),
                     scaled(derivative * lower_sine)};
  }
}

}  // namespace

Harmonics::Harmonics(const GravityField& field) {
  check(field);
  const std::size_t size = field.degree + 1;
  if (field.degree >= 2) j2 = -std::sqrt(5.0) * field.cosines[3];

  terms.resize(size * size);
  double diagonal = 1;
  for (std::size_t order = 0; order < size; ++order) {
    const auto m = static_cast<double>(order);
    if (order > 0) diagonal *= std::sqrt((2 * m + 1) / (order == 1 ? m : 2 * m));
    fill_order(field, order, diagonal, &terms[order * size]);
  }

  reach_km.resize(size + 1);
  for (std::size_t degree = field.degree; degree >= 2; --degree) {
    double power = 0;
    for (std::size_t order = 0; order <= degree; ++order) {
      const auto [cosine, sine] = coefficients(field, degree, order);
      power += cosine * cosine + sine * sine;
    }
    const auto n = static_cast<double>(degree);
    const double at_surface = std::sqrt((n + 1) * (2 * n + 1) * power);
    reach_km[degree] =
        std::max(reach_km[degree + 1], field.radius_km * std::pow(at_surface / negligible, 1 / n));
  }
}

}  // namespace orbitrisk
