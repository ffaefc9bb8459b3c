#include "ensemble/force_lanes.hpp"

namespace orbitrisk {
namespace {

namespace method = dormand_prince;

constexpr double sun_mu_km3_s2 = 1.32712440041e11;
constexpr double moon_mu_km3_s2 = 4902.800118;

using Rows = std::array<BatchRow, 6>;

/// The forces that depend on the place over the ground, and need only single precision.
struct Ground {
  std::array<BatchRow, 3> up;
  BatchRow radius_km;
  std::array<BatchRow, 3> harmonics;
  BatchRow density_kg_m3;
};

Ground over_the_ground(const ForceModel& model, const Instant& instant, const Rows& state) {
  Ground ground{};
  const auto& [x, y, z] = instant.to_earth_fixed;
  double lowest_km = infinity;
  for (std::size_t lane = 0; lane < batch_size; lane += Doubles::size) {
    const Vectors position_km = Vectors::load(state.data(), lane);
    const Doubles radius_km = sqrt(dot(position_km, position_km));
    const Vectors up = 1 / radius_km * position_km;
    Vectors{dot(Vectors::of(x), up), dot(Vectors::of(y), up), dot(Vectors::of(z), up)}.store(
        ground.up.data(), lane);
    radius_km.store_unaligned(&ground.radius_km[lane]);
    lowest_km = std::min(lowest_km, reduce_min(radius_km));
  }
  std::size_t degree = 1;
  while (degree < model.degree && lowest_km < model.reach_km[degree + 1]) ++degree;
  const bool in_air = instant.air != nullptr && lowest_km < equator_km + AirTable::top_km;

  for (std::size_t lane = 0; lane < batch_size; lane += Floats::size) {
    const auto up = Triple<Floats>::load(ground.up.data(), lane);
    const Floats radius_km = Floats::load_unaligned(&ground.radius_km[lane]);
    if (degree >= 2) {
      harmonic_sum(model, degree, up, static_cast<float>(model.radius_km) / radius_km)
          .store(ground.harmonics.data(), lane);
    }
    if (in_air) air_density(instant, up, radius_km).store_unaligned(&ground.density_kg_m3[lane]);
  }
  return ground;
}

void find_rates(const ForceModel& model, const Instant& instant, const Batch& batch,
                const Rows& state, Rows& rates) {
  const Ground ground = over_the_ground(model, instant, state);
  const auto& [x, y, z] = instant.to_earth_fixed;
  const Vectors pole = Vectors::of(z);
  for (std::size_t lane = 0; lane < batch_size; lane += Doubles::size) {
    const auto load = [lane](const BatchRow& row) { return Doubles::load_unaligned(&row[lane]); };
    const Vectors position_km = Vectors::load(state.data(), lane);
    const Vectors velocity_km_s = Vectors::load(&state[3], lane);
    const Doubles radius_km = load(ground.radius_km);
    const Doubles inverse = 1 / radius_km;
    const Vectors up = inverse * position_km;
    const Vectors fixed_up = Vectors::load(ground.up.data(), lane);

    const Doubles bulge = 1.5 * model.j2 * model.radius_km * model.radius_km * inverse * inverse;
    const Vectors rest = Vectors::load(ground.harmonics.data(), lane);
    const Vectors gravity = (bulge * (5 * fixed_up.z * fixed_up.z - 1) - 1) * up +
                            rest.x * Vectors::of(x) + rest.y * Vectors::of(y) +
                            (rest.z - 2 * bulge * fixed_up.z) * pole;
    Vectors acceleration = model.mu_km3_s2 * inverse * inverse * gravity;

    if (const Doubles density = load(ground.density_kg_m3); any(density > 0)) {
      const Vectors east = fixed_up.x * Vectors::of(y) - fixed_up.y * Vectors::of(x);
      const Vectors wind_km_s = earth_rate_rad_s * radius_km * east - velocity_km_s;
      constexpr double half_m_per_km = 500;
      acceleration = acceleration + half_m_per_km * density * load(batch.drag_m2_kg) *
                                        sqrt(dot(wind_km_s, wind_km_s)) * wind_km_s;
    }
    if (model.sun_and_moon) {
      acceleration = acceleration + tide(sun_mu_km3_s2, instant.sun_km, position_km) +
                     tide(moon_mu_km3_s2, instant.moon_km, position_km) +
                     load(batch.pressure_m2_kg) * sunlight(instant.sun_km, up, radius_km);
    }
    velocity_km_s.store(rates.data(), lane);
    acceleration.store(&rates[3], lane);
  }
}

using StageRates = std::array<Rows, method::stages>;

/// Of the positions (`first_row` 0) or the velocities (3), over the first `count` stages.
Vectors weighted(const StageRates& rates, const method::Weights& weights, std::size_t count,
                 std::size_t first_row, std::size_t lane) {
  Vectors sum = Vectors::of({});
  for (std::size_t stage = 0; stage < count; ++stage) {
    sum = sum + Doubles(weights[stage]) * Vectors::load(&rates[stage][first_row], lane);
  }
  return sum;
}

void advance(const Rows& from, const StageRates& rates, const method::Weights& weights,
             std::size_t count, double step_s, Rows& to) {
  for (std::size_t row = 0; row < 6; row += 3) {
    for (std::size_t lane = 0; lane < batch_size; lane += Doubles::size) {
      (Vectors::load(&from[row], lane) +
       Doubles(step_s) * weighted(rates, weights, count, row, lane))
          .store(&to[row], lane);
    }
  }
}

}  // namespace

template <>
[[gnu::flatten]] double step_kernel<compiled_level>(const ForceModel& model,
                                                    const StageInstants& instants, double step_s,
                                                    Batch& batch) {
  alignas(64) StageRates rates;
  alignas(64) Rows trial;
  for (std::size_t stage = 0; stage < method::stages; ++stage) {
    advance(batch.state, rates, method::couplings[stage], stage, step_s, trial);
    find_rates(model, instants[stage], batch, trial, rates[stage]);
  }
  advance(batch.state, rates, method::solution, method::stages, step_s, batch.state);

  double worst = 0;
  for (std::size_t lane = 0; lane < batch_size; lane += Doubles::size) {
    const Vectors position_km = Vectors::load(batch.state.data(), lane);
    const Vectors velocity_km_s = Vectors::load(&batch.state[3], lane);
    const auto relative2 = [&](const method::Weights& weights) {
      const Vectors of_position = weighted(rates, weights, method::stages, 0, lane);
      const Vectors of_velocity = weighted(rates, weights, method::stages, 3, lane);
      // The 1 km/s keeps a body at rest from asking for no error at all.
      return dot(of_position, of_position) / dot(position_km, position_km) +
             dot(of_velocity, of_velocity) / (1 + dot(velocity_km_s, velocity_km_s));
    };
    const Doubles fifth = relative2(method::error_of_order_5);
    const Doubles error =
        step_s * fifth / sqrt(fifth + 0.01 * relative2(method::error_of_order_3) + 1e-300);
    worst = any(isnan(error)) ? infinity : std::max(worst, reduce_max(error));
  }
  return worst;
}

}  // namespace orbitrisk
