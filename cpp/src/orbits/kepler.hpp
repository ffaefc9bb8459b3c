// Two-body motion in equinoctial elements, for doubles, duals or lanes.
//
// The elements are taken on an object's own RTN axes. The inclination is then near zero for every
// orbit, so none is singular and no retrograde form is needed.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "orbitrisk/earth.hpp"
#include "support/dual.hpp"
#include "support/vector_of.hpp"

namespace orbitrisk {

/// Mean motion (rad/s); the eccentricity vector k, h; the inclination vector p, q; and the mean
/// longitude at time 0.
template <class T>
using Equinoctial = std::array<T, 6>;

template <class T>
std::pair<VectorOf<T>, VectorOf<T>> equinoctial_axes(const T& p, const T& q) {
  const T scale = 1.0 / (1.0 + p * p + q * q);
  const T pq = 2.0 * p * q;
  const T difference = p * p - q * q;
  return {scale * VectorOf<T>{1.0 - difference, pq, -2.0 * p},
          scale * VectorOf<T>{pq, 1.0 + difference, 2.0 * q}};
}

template <class T>
Equinoctial<T> equinoctial_of(const VectorOf<T>& position, const VectorOf<T>& velocity) {
  using std::atan2;
  using std::sqrt;
  const VectorOf<T> momentum = cross(position, velocity);
  const T tilt = sqrt(dot(momentum, momentum)) + momentum.z;
  const T p = momentum.x / tilt;
  const T q = -1.0 * momentum.y / tilt;
  const auto [f, g] = equinoctial_axes(p, q);
  const T inverse_radius = 1.0 / sqrt(dot(position, position));
  const T inverse_axis = 2.0 * inverse_radius - dot(velocity, velocity) * (1 / earth_mu_km3_s2);
  const VectorOf<T> eccentricity =
      T(1 / earth_mu_km3_s2) * cross(velocity, momentum) - inverse_radius * position;
  const T k = dot(eccentricity, f);
  const T h = dot(eccentricity, g);
  const T minor = sqrt(1.0 - k * k - h * h);
  const T x = dot(position, f) * inverse_axis / minor;
  const T y = dot(position, g) * inverse_axis / minor;
  const T along = (k * x + h * y) / (1.0 + minor);
  const T cos = k + x - k * along;
  const T sin = h + y - h * along;
  return {sqrt(earth_mu_km3_s2 * inverse_axis * inverse_axis * inverse_axis),
          k,
          h,
          p,
          q,
          atan2(sin, cos) + h * cos - k * sin};
}

inline bool is_ellipse(const Equinoctial<double>& elements) {
  return elements[0] > 0 && elements[1] * elements[1] + elements[2] * elements[2] < 1 - 1e-9;
}

template <class T>
struct SinCos {
  T sin;
  T cos;
};

/// Kepler's equation for the eccentric longitude F: lambda = F - k sin F + h cos F.
inline SinCos<double> eccentric_longitude(double lambda, double k, double h) {
  double advance = 0;
  SinCos<double> at{std::sin(lambda), std::cos(lambda)};
  for (int iteration = 0; iteration < 60; ++iteration) {
    const double step =
        std::clamp((k * at.sin - h * at.cos - advance) / (1 - k * at.cos - h * at.sin), -0.7, 0.7);
    advance += step;
    if (std::abs(step) > 0.01) {
      at = {std::sin(lambda + advance), std::cos(lambda + advance)};
      continue;
    }
    const double x2 = step * step;
    const double sin = step * (1 - x2 * (1.0 / 6 - x2 * (1.0 / 120)));
    const double cos = 1 - x2 * (0.5 - x2 * (1.0 / 24 - x2 * (1.0 / 720)));
    at = {at.sin * cos + at.cos * sin, at.cos * cos - at.sin * sin};
    if (x2 < 1e-16) break;
  }
  return at;
}

/// One more Newton step, taken on the duals, gives the solution's partials.
inline SinCos<Dual> eccentric_longitude(const Dual& lambda, const Dual& k, const Dual& h) {
  const auto [sin, cos] = eccentric_longitude(lambda.value, k.value, h.value);
  const Dual change = (lambda + sin * k - cos * h) * (1 / (1 - k.value * cos - h.value * sin));
  return {change.chain(sin, cos), change.chain(cos, -sin)};
}

struct PositionPartials {
  State state;
  std::array<Vec3, 6> by_element;
};

/// The state on the elements' own axes, and the position's partials.
PositionPartials position_partials(const Equinoctial<double>& elements, double time_s);

/// The position is the ellipse's centre, plus cos F and sin F times two conjugate
/// half-diameters.
template <class T>
class KeplerOrbit {
 public:
  KeplerOrbit(const Equinoctial<T>& elements, const RtnAxes& axes) : elements_(elements) {
    using std::cbrt;
    using std::sqrt;
    const auto& [n, k, h, p, q, lambda] = elements;
    const auto [own_f, own_g] = equinoctial_axes(p, q);
    const T axis_km = cbrt(earth_mu_km3_s2 / (n * n));
    const VectorOf<T> f = (axis_km * own_f).out_of(axes);
    const VectorOf<T> g = (axis_km * own_g).out_of(axes);
    const VectorOf<T> squeeze = (1.0 / (1.0 + sqrt(1.0 - k * k - h * h))) * (h * f - k * g);
    to_perigee_ = k * f + h * g;
    by_cos_ = f - h * squeeze;
    by_sin_ = g + k * squeeze;
  }

  [[nodiscard]] const Equinoctial<T>& elements() const { return elements_; }
  [[nodiscard]] T mean_longitude(double time_s) const {
    return elements_[5] + time_s * elements_[0];
  }
  [[nodiscard]] SinCos<T> angle_at(double time_s) const {
    return eccentric_longitude(mean_longitude(time_s), elements_[1], elements_[2]);
  }
  [[nodiscard]] VectorOf<T> position_km(const SinCos<T>& angle) const {
    return angle.cos * by_cos_ + angle.sin * by_sin_ - to_perigee_;
  }
  [[nodiscard]] VectorOf<T> velocity_km_s(const SinCos<T>& angle) const {
    const T rate = elements_[0] / (1.0 - elements_[1] * angle.cos - elements_[2] * angle.sin);
    return (rate * angle.cos) * by_sin_ - (rate * angle.sin) * by_cos_;
  }

 private:
  Equinoctial<T> elements_;
  VectorOf<T> to_perigee_{};  ///< from the ellipse's centre to the Earth's
  VectorOf<T> by_cos_{};
  VectorOf<T> by_sin_{};
};

}  // namespace orbitrisk
