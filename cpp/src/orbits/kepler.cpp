#include "orbits/kepler.hpp"

namespace orbitrisk {

// Written out rather than taken from duals, because sampling spends its time here.
PositionPartials position_partials(const Equinoctial<double>& elements, double time_s) {
  const auto [n, k, h, p, q, lambda] = elements;
  const auto [own_f, own_g] = equinoctial_axes(p, q);
  const Vec3 f = plain(own_f);
  const Vec3 g = plain(own_g);
  const Vec3 w = cross(f, g);
  const auto [sin, cos] = eccentric_longitude(lambda + n * time_s, k, h);
  const double a = std::cbrt(earth_mu_km3_s2 / (n * n));
  const double minor = std::sqrt(1 - k * k - h * h);
  const double beta = 1 / (1 + minor);

  // The position is a ((cos F - k) f + (sin F - h) g + beta e_sin side), where:
  const double e_sin = k * sin - h * cos;
  const Vec3 side = h * f - k * g;
  const double e_cos = k * cos + h * sin;
  const Vec3 position = a * ((cos - k) * f + (sin - h) * g + (beta * e_sin) * side);
  const Vec3 by_longitude = (a / (1 - e_cos)) * (cos * g - sin * f + (beta * e_cos) * side);
  const double squeeze = beta * beta * e_sin / minor;
  const double x = dot(position, f);
  const double y = dot(position, g);
  const Vec3 turned = y * f - x * g;
  const double scale = 2 / (1 + p * p + q * q);
  return {{position, n * by_longitude},
          {time_s * by_longitude - (2 / (3 * n)) * position,
           sin * by_longitude + a * ((beta * sin + squeeze * k) * side - f - (beta * e_sin) * g),
           a * ((squeeze * h - beta * cos) * side - g + (beta * e_sin) * f) - cos * by_longitude,
           scale * (q * turned - x * w), scale * (y * w - p * turned), by_longitude}};
}

}  // namespace orbitrisk
