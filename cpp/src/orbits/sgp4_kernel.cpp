// SGP4 and SDP4 with one object's times across the lanes. All lanes then take the same branches,
// and a search can ask for any subset of a catalog without packing it.
#include "orbits/sgp4_kernel.hpp"

#include "orbits/kepler_lanes.hpp"

namespace orbitrisk {
namespace {

using Mask = Doubles::batch_bool_type;
using Lanes = std::array<double, Doubles::size>;

constexpr double smallest_eccentricity = 1e-6;
constexpr double largest_eccentricity = 1 - 1e-9;  // keeps a failed state finite
constexpr double lyddane_inclination = 0.2;

struct Elements {
  Doubles root_axis;  ///< the square root of the semi-major axis
  Doubles eccentricity;
  Angle inclination;
  Doubles node;
  Doubles perigee;
  Doubles mean_anomaly;
  Mask bad_eccentricity{false};
};

Doubles cubic(const std::array<double, 4>& c, Doubles t) {
  return c[0] + t * (c[1] + t * (c[2] + t * c[3]));
}

void add_full_drag(const Sgp4Model& model, Doubles t, Elements& mean) {
  const Angle anomaly = Angle::of(mean.mean_anomaly);
  const Doubles base = 1.0 + model.eta * anomaly.cos;
  const Doubles shift =
      model.perigee_drag * t + model.anomaly_drag * (base * base * base - model.cube_at_epoch);
  mean.mean_anomaly += shift;
  mean.perigee -= shift;
  mean.eccentricity -=
      model.eccentricity_drag * (anomaly.plus(shift).sin - model.sin_anomaly_at_epoch);
}

void add_deep_space_drift(const DeepSpace& deep, Doubles t, Elements& mean) {
  mean.eccentricity += deep.rates.eccentricity * t;
  mean.node += deep.rates.node * t;
  mean.perigee += deep.rates.perigee * t;
  mean.mean_anomaly += deep.rates.mean_anomaly * t;
  if (!deep.resonance) return;

  Lanes times;
  Lanes motions;
  Lanes longitudes;
  t.store_unaligned(times.data());
  for (std::size_t lane = 0; lane < Doubles::size; ++lane) {
    const Resonance::Value value = deep.resonance->at(times[lane]);
    motions[lane] = value.mean_motion;
    longitudes[lane] = value.longitude;
  }
  mean.root_axis = cbrt(wgs72::ke / Doubles::load_unaligned(motions.data()));
  mean.mean_anomaly = Doubles::load_unaligned(longitudes.data()) -
                      deep.resonance->node_multiple * mean.node -
                      deep.resonance->perigee_multiple * mean.perigee;
}

void add_third_body_periodics(const Sgp4Model& model, Doubles t, Elements& mean) {
  Doubles d_eccentricity(0.0);
  Doubles d_inclination(0.0);
  Doubles d_anomaly(0.0);
  Doubles d_perigee(0.0);
  Doubles d_node(0.0);
  for (const ThirdBody& body : model.deep_space->bodies) {
    const Doubles anomaly = body.anomaly_at_epoch + body.mean_motion * t;
    const Angle f = Angle::of(anomaly + 2 * body.orbit_eccentricity * Angle::of(anomaly).sin);
    const Doubles f2 = 0.5 * f.sin * f.sin - 0.25;
    const Doubles f3 = -0.5 * f.sin * f.cos;
    const auto value = [&](const ThirdBody::Term& term) {
      return term.f2 * f2 + term.f3 * f3 + term.sine * f.sin;
    };
    d_eccentricity += value(body.eccentricity);
    d_inclination += value(body.inclination);
    d_anomaly += value(body.mean_anomaly);
    d_perigee += value(body.perigee);
    d_node += value(body.node);
  }
  const Doubles tilt = model.deep_space->rates.inclination * t + d_inclination;
  const Angle i = mean.inclination.plus(tilt);

  Doubles node_shift = d_node / i.sin;
  const Mask low = model.at_epoch.inclination + tilt < lyddane_inclination;
  if (any(low)) {
    // Lyddane's form, which does not divide by sin i. It depends on the turn that the node is
    // counted in, so the node is reduced toward zero exactly as the standard code reduces it.
    const Doubles node = mean.node - two_pi * trunc(mean.node / two_pi);
    node_shift = select(low, atan2(d_node, i.sin + d_inclination * i.cos), node_shift);
    d_perigee -= select(low, d_inclination * node * i.sin, Doubles(0.0));
  }
  mean.inclination = i;
  mean.node += node_shift;
  mean.perigee += d_perigee - i.cos * node_shift;
  mean.mean_anomaly += d_anomaly;
  mean.eccentricity += d_eccentricity;
  mean.bad_eccentricity =
      mean.bad_eccentricity | (mean.eccentricity < 0.0) | (mean.eccentricity > 1.0);
}

Elements mean_elements(const Sgp4Model& model, Doubles t) {
  Elements mean{.root_axis = Doubles(wgs72::ke / (model.mean_motion * model.semi_major_axis)),
                .eccentricity = model.at_epoch.eccentricity + model.rates.eccentricity * t,
                .inclination = {Doubles(model.sin_inclination), Doubles(model.cos_inclination)},
                .node = model.at_epoch.node + t * (model.rates.node + t * model.node_drag),
                .perigee = model.at_epoch.perigee + model.rates.perigee * t,
                .mean_anomaly = model.at_epoch.mean_anomaly + model.rates.mean_anomaly * t};
  if (model.full_drag) add_full_drag(model, t, mean);
  if (model.deep_space) add_deep_space_drift(*model.deep_space, t, mean);

  mean.root_axis *= abs(1.0 - t * cubic(model.shrinkage, t));
  mean.mean_anomaly += model.mean_motion * t * t * cubic(model.anomaly_gain, t);
  mean.bad_eccentricity = (mean.eccentricity < lowest_eccentricity) | (mean.eccentricity >= 1.0);
  mean.eccentricity = max(mean.eccentricity, Doubles(smallest_eccentricity));
  if (model.deep_space) add_third_body_periodics(model, t, mean);
  mean.eccentricity = min(mean.eccentricity, Doubles(largest_eccentricity));
  return mean;
}

struct Osculating {
  Doubles radius;
  Doubles radial_rate;      ///< in units of ke
  Doubles transverse_rate;  ///< in units of ke
  Angle latitude;
  Angle node;
  Angle inclination;
  Mask bad_eccentricity;
};

Osculating osculating(const Elements& mean) {
  const Angle i = mean.inclination;
  const Doubles a = mean.root_axis * mean.root_axis;
  const Doubles e = mean.eccentricity;

  // Long-period terms, from J3.
  const Angle perigee = Angle::of(mean.perigee);
  const Doubles pear = (-0.5 * wgs72::j3 / wgs72::j2) * i.sin / (a * (1.0 - e * e));
  const Doubles ex = e * perigee.cos;
  const Doubles ey = e * perigee.sin + pear;
  const Doubles lead = 0.5 * pear * ex * (3.0 + 5.0 * i.cos) / max(1.0 + i.cos, Doubles(1.5e-12));
  const Angle eccentric =
      solve_kepler(Angle::of(mean.mean_anomaly + mean.perigee + lead), ex, ey, 10);

  const Doubles e_cos = ex * eccentric.cos + ey * eccentric.sin;
  const Doubles e_sin = ex * eccentric.sin - ey * eccentric.cos;
  const Doubles e2 = ex * ex + ey * ey;
  const Doubles beta2 = max(1.0 - e2, Doubles(1 - largest_eccentricity));
  const Doubles beta = sqrt(beta2);
  const Doubles a_over_r = 1.0 / (1.0 - e_cos);
  const Doubles bend = e_sin / (1.0 + beta);
  const Angle u{a_over_r * (eccentric.sin - ey - ex * bend),
                a_over_r * (eccentric.cos - ex + ey * bend)};

  // Short-period terms, from J2.
  const Doubles sin_2u = 2.0 * u.sin * u.cos;
  const Doubles cos_2u = 1.0 - 2.0 * u.sin * u.sin;
  const Doubles over_p = 1.0 / (a * beta2);
  const Doubles k1 = 0.5 * wgs72::j2 * over_p;
  const Doubles k2 = k1 * over_p;
  const Doubles cos2_i = i.cos * i.cos;
  const Doubles sin2_i = 1.0 - cos2_i;
  const Doubles legendre = 3.0 * cos2_i - 1.0;
  const Doubles over_a = over_p * beta2;
  const Doubles speed = mean.root_axis * over_a;
  const Doubles wobble = speed * over_a * k1;
  return {
      .radius = a * (1.0 - e_cos) * (1.0 - 1.5 * k2 * beta * legendre) + 0.5 * k1 * sin2_i * cos_2u,
      .radial_rate = speed * a_over_r * e_sin - wobble * sin2_i * sin_2u,
      .transverse_rate = speed * a_over_r * beta + wobble * (sin2_i * cos_2u + 1.5 * legendre),
      .latitude = u.plus(-0.25 * k2 * (7.0 * cos2_i - 1.0) * sin_2u),
      .node = Angle::of(mean.node + 1.5 * k2 * i.cos * sin_2u),
      .inclination = i.plus(1.5 * k2 * i.cos * i.sin * cos_2u),
      .bad_eccentricity = mean.bad_eccentricity | (e2 > 1.0)};
}

/// Writes the vectors with these radial and transverse parts.
void store_vectors(const Osculating& orbit, Doubles radial, Doubles transverse, Vec3* out,
                   std::size_t count) {
  const Doubles to_node = radial * orbit.latitude.cos - transverse * orbit.latitude.sin;
  const Doubles ahead = radial * orbit.latitude.sin + transverse * orbit.latitude.cos;
  const Doubles ahead_flat = ahead * orbit.inclination.cos;
  Lanes x;
  Lanes y;
  Lanes z;
  (to_node * orbit.node.cos - ahead_flat * orbit.node.sin).store_unaligned(x.data());
  (to_node * orbit.node.sin + ahead_flat * orbit.node.cos).store_unaligned(y.data());
  (ahead * orbit.inclination.sin).store_unaligned(z.data());
  for (std::size_t lane = 0; lane < count; ++lane) out[lane] = {x[lane], y[lane], z[lane]};
}

void store_failures(const Sgp4Model& model, Doubles t, const Osculating& orbit, Sgp4Failure* out,
                    std::size_t count) {
  const auto& gain = model.anomaly_gain;
  const Doubles rate = 1.0 + t * cubic({2 * gain[0], 3 * gain[1], 4 * gain[2], 5 * gain[3]}, t);
  const Doubles shrink = 1.0 - t * cubic(model.shrinkage, t);
  const auto sane = (abs(rate * shrink * shrink * shrink - 1.0) <= runaway_share).mask();
  const auto above_ground = (orbit.radius >= 1.0).mask();
  const auto bad_eccentricity = orbit.bad_eccentricity.mask();
  for (std::size_t lane = 0; lane < count; ++lane) {
    const auto bit = std::uint64_t{1} << lane;
    out[lane] = Sgp4Failure::none;
    if ((sane & bit) == 0) out[lane] = Sgp4Failure::runaway;
    if ((above_ground & bit) == 0) out[lane] = Sgp4Failure::decayed;
    if ((bad_eccentricity & bit) != 0) out[lane] = Sgp4Failure::eccentricity;
  }
}

/// Spare lanes repeat the last time, so that they add no iteration.
Doubles load_times(const double* times, std::size_t count) {
  if (count == Doubles::size) return Doubles::load_unaligned(times);
  Lanes padded;
  for (std::size_t lane = 0; lane < Doubles::size; ++lane) {
    padded[lane] = times[lane < count ? lane : count - 1];
  }
  return Doubles::load_unaligned(padded.data());
}

Doubles minutes_from_epoch(const Sgp4Model& model, const double* times_s, std::size_t count) {
  return (load_times(times_s, count) - model.epoch_s) * (1.0 / 60);
}

}  // namespace

template <>
[[gnu::flatten]] void sgp4_mean_kernel<compiled_level>(const Sgp4Model& model,
                                                       const double* times_s, std::size_t count,
                                                       Sgp4Mean* means) {
  for (std::size_t first = 0; first < count; first += Doubles::size) {
    const std::size_t lanes = std::min(Doubles::size, count - first);
    const Elements mean = mean_elements(model, minutes_from_epoch(model, times_s + first, lanes));
    const auto store = [&](Doubles values, double Sgp4Mean::* field) {
      Lanes plain;
      values.store_unaligned(plain.data());
      for (std::size_t lane = 0; lane < lanes; ++lane) means[first + lane].*field = plain[lane];
    };
    store(mean.root_axis * mean.root_axis, &Sgp4Mean::axis);
    store(mean.eccentricity, &Sgp4Mean::eccentricity);
    store(mean.inclination.sin, &Sgp4Mean::sin_inclination);
    store(mean.inclination.cos, &Sgp4Mean::cos_inclination);
    store(mean.node, &Sgp4Mean::node);
    store(mean.perigee, &Sgp4Mean::perigee);
    store(mean.mean_anomaly, &Sgp4Mean::mean_anomaly);
  }
}

template <>
[[gnu::flatten]] void sgp4_kernel<compiled_level>(const Sgp4Model& model,
                                                  const Sgp4Request& request) {
  constexpr double km_s = wgs72::radius_km * wgs72::ke / 60;
  for (std::size_t first = 0; first < request.count; first += Doubles::size) {
    const std::size_t count = std::min(Doubles::size, request.count - first);
    const Doubles t = minutes_from_epoch(model, request.times_s + first, count);
    const Osculating orbit = osculating(mean_elements(model, t));
    if (request.positions_km != nullptr) {
      store_vectors(orbit, wgs72::radius_km * orbit.radius, Doubles(0.0),
                    request.positions_km + first, count);
    }
    if (request.velocities_km_s != nullptr) {
      store_vectors(orbit, km_s * orbit.radial_rate, km_s * orbit.transverse_rate,
                    request.velocities_km_s + first, count);
    }
    if (request.failures != nullptr)
      store_failures(model, t, orbit, request.failures + first, count);
  }
}

}  // namespace orbitrisk
