// The forces, on vectors of bodies. For step_kernel.cpp only.
#pragma once

#include <numbers>

#include "ensemble/step_kernel.hpp"
#include "support/lanes.hpp"

namespace orbitrisk {
// Each level must keep its own copies.
namespace {  // NOLINT(misc-anonymous-namespace-in-header)

template <class Lanes>
struct Triple {
  Lanes x;
  Lanes y;
  Lanes z;

  static Triple of(Vec3 a) { return {a.x, a.y, a.z}; }
  static Triple load(const BatchRow* rows, std::size_t lane) {
    return {Lanes::load_unaligned(&rows[0][lane]), Lanes::load_unaligned(&rows[1][lane]),
            Lanes::load_unaligned(&rows[2][lane])};
  }
  void store(BatchRow* rows, std::size_t lane) const {
    x.store_unaligned(&rows[0][lane]);
    y.store_unaligned(&rows[1][lane]);
    z.store_unaligned(&rows[2][lane]);
  }
  friend Triple operator+(Triple a, Triple b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
  friend Triple operator-(Triple a, Triple b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
  friend Triple operator*(Lanes scale, Triple a) { return {scale * a.x, scale * a.y, scale * a.z}; }
  friend Lanes dot(Triple a, Triple b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
};

using Vectors = Triple<Doubles>;

/// The acceleration of all terms but J2, on Earth-fixed axes, over the central acceleration.
/// `ratio` is the field's radius over the body's.
inline Triple<Floats> harmonic_sum(const ForceModel& model, std::size_t degree, Triple<Floats> up,
                                   Floats ratio) {
  const Floats twice_sine = 2 * ratio * up.z;
  const Floats ratio2 = ratio * ratio;
  const Floats zero(0.0F);
  Triple<Floats> sum{zero, zero, zero};
  Floats radial = zero;
  Floats diagonal(1.0F);
  // The powers of x + i y, of this order and the one below.
  Floats real(1.0F);
  Floats imaginary = zero;
  Floats lower_real = zero;
  Floats lower_imaginary = zero;
  for (std::size_t order = 0; order <= degree; ++order) {
    const HarmonicTerm* terms = model.terms + order * (model.degree + 1);
    Floats legendre = diagonal;
    Floats previous = zero;
    Triple<Floats> cosines{zero, zero, zero};
    Triple<Floats> sines = cosines;
    for (std::size_t n = order; n <= degree; ++n) {
      const HarmonicTerm& term = terms[n];
      cosines =
          cosines + legendre * Triple<Floats>{term.cosine, term.radial_cosine, term.polar_cosine};
      sines = sines + legendre * Triple<Floats>{term.sine, term.radial_sine, term.polar_sine};
      const Floats next = xsimd::fms(twice_sine, legendre, term.recursion * ratio2 * previous);
      previous = legendre;
      legendre = next;
    }
    const auto m = static_cast<float>(order);
    sum.x += m * (cosines.x * lower_real + sines.x * lower_imaginary);
    sum.y += m * (sines.x * lower_real - cosines.x * lower_imaginary);
    sum.z += cosines.z * lower_real + sines.z * lower_imaginary;
    radial += cosines.y * real + sines.y * imaginary;
    lower_real = real;
    lower_imaginary = imaginary;
    real = up.x * lower_real - up.y * lower_imaginary;
    imaginary = up.x * lower_imaginary + up.y * lower_real;
    diagonal *= ratio;
  }
  return sum - (radial + up.z * sum.z) * up;
}

/// In kg/m^3, by linear interpolation of the logarithm.
inline Floats air_density(const Instant& instant, Triple<Floats> up, Floats radius_km) {
  constexpr auto pi = std::numbers::pi_v<float>;
  constexpr auto datum_km = static_cast<float>(AirTable::datum_km);
  constexpr auto lowest_km = static_cast<float>(AirTable::bottom_km - AirTable::datum_km);
  constexpr auto highest_km = static_cast<float>(AirTable::top_km - AirTable::datum_km);
  const Floats sine2 = up.z * up.z;
  constexpr auto f = static_cast<float>(flattening);
  const Floats surface_km =
      static_cast<float>(equator_km) * (1 - f * sine2 * (1 + 1.5F * f * (1 - sine2)));
  const Floats above_km = max(radius_km - surface_km - datum_km, Floats(lowest_km));
  const Floats day = xsimd::atan2(up.y, up.x) / (2 * pi) + instant.day_fraction;
  const std::array<Floats, 3> shares{
      log(above_km / lowest_km) / std::log(highest_km / lowest_km),
      xsimd::asin(xsimd::clip(up.z, Floats(-1), Floats(1))) / pi + 0.5F, day - floor(day)};

  constexpr std::array<int, 3> sizes{AirTable::heights, AirTable::latitudes, AirTable::local_times};
  constexpr std::array<int, 3> strides{sizes[1] * sizes[2], sizes[2], 1};
  Ints corner(0);
  std::array<Floats, 3> fractions{};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const auto cells = static_cast<float>(sizes[axis] - 1);
    const Floats place = select(shares[axis] > 0, min(shares[axis], Floats(1)), Floats(0)) * cells;
    const Floats cell = min(floor(place), Floats(cells - 1));
    fractions[axis] = place - cell;
    corner += xsimd::batch_cast<std::int32_t>(cell) * strides[axis];
  }
  const auto blend = [](Floats a, Floats b, Floats fraction) { return a + fraction * (b - a); };
  const auto on_line = [&](const float* at) {
    return blend(Floats::gather(at, corner), Floats::gather(at + 1, corner), fractions[2]);
  };
  const auto on_shell = [&](const float* at) {
    return blend(on_line(at), on_line(at + strides[1]), fractions[1]);
  };
  const auto at_time = [&](const float* at) {
    return blend(on_shell(at), on_shell(at + strides[0]), fractions[0]);
  };
  const Floats logarithm =
      blend(at_time(instant.air), at_time(instant.air + AirTable::per_time), instant.air_fraction);
  return select(above_km < highest_km, exp(logarithm), Floats(0));
}

/// The pull on the bodies, less that on the Earth.
inline Vectors tide(double mu_km3_s2, Vec3 third_km, Vectors position_km) {
  const Vectors towards_km = Vectors::of(third_km) - position_km;
  const Doubles distance2 = dot(towards_km, towards_km);
  const double from_earth_km = norm(third_km);
  return mu_km3_s2 / (distance2 * sqrt(distance2)) * towards_km -
         Doubles(mu_km3_s2 / (from_earth_km * from_earth_km * from_earth_km)) *
             Vectors::of(third_km);
}

/// The push of sunlight on 1 m^2/kg, with the umbra and penumbra of a round Earth.
inline Vectors sunlight(Vec3 sun_km, Vectors up, Doubles radius_km) {
  constexpr double astronomical_unit_km = 149597870.7;
  constexpr double push_km_s2 = 4.5398e-9;  // of 1,361 W/m^2
  constexpr double sun_radius_km = 695700;
  const double distance_km = norm(sun_km);
  const Vectors sunward = Vectors::of(sun_km / distance_km);
  const auto other_side = [](Doubles side) { return sqrt(max(1 - side * side, Doubles(0))); };
  const Doubles cos_from_nadir = -dot(up, sunward);
  const Doubles sin_limb = equator_km / radius_km;
  const Doubles sin_above_limb =
      other_side(cos_from_nadir) * other_side(sin_limb) - cos_from_nadir * sin_limb;
  const Doubles risen =
      xsimd::clip(sin_above_limb * (distance_km / sun_radius_km), Doubles(-1), Doubles(1));
  const Doubles lit = 0.5 + risen * (0.75 - 0.25 * risen * risen);
  const double nearness = astronomical_unit_km / distance_km;
  return -push_km_s2 * nearness * nearness * lit * sunward;
}

}  // namespace
}  // namespace orbitrisk
