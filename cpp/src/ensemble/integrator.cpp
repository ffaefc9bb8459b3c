#include "ensemble/integrator.hpp"

#include <algorithm>
#include <numeric>
#include <stdexcept>
#include <string>

namespace orbitrisk {
namespace {

constexpr double sphere_of_influence_km = 925'000;
constexpr double moon_radius_km = 1737.4;
constexpr double shortest_step_s = 1e-6;
constexpr double longest_turn_rad = 0.1;  // keeps the interpolation between steps to centimetres

double above_reentry_km(Vec3 position_km, Vec3 pole) {
  const double sine = dot(unit(position_km), pole);
  return norm(position_km) - equator_km * (1 - flattening * sine * sine) - AirTable::bottom_km;
}

void record(Flight& flight, double time_s, const State& state, const Instant& instant,
            bool has_moon) {
  const Vec3 pole = instant.to_earth_fixed.z;
  flight.ending.time_s = time_s;
  if (const double left_km = above_reentry_km(state.position_km, pole); left_km < 0) {
    const double before_km =
        std::max(above_reentry_km(flight.states.back().position_km, pole), 0.0);
    flight.ending = {Fate::reentered,
                     std::lerp(flight.times_s.back(), time_s, before_km / (before_km - left_km))};
  } else if (norm(state.position_km) > sphere_of_influence_km ||
             (has_moon && norm(state.position_km - instant.moon_km) < moon_radius_km)) {
    flight.ending.fate = Fate::escaped;
  }
  flight.times_s.push_back(time_s);
  flight.states.push_back(state);
}

void put(Batch& batch, std::size_t lane, const State& state, const Body& body) {
  const auto [r, v] = state;
  const std::array values{r.x, r.y, r.z, v.x, v.y, v.z};
  for (std::size_t row = 0; row < values.size(); ++row) batch.state[row][lane] = values[row];
  batch.drag_m2_kg[lane] = body.drag_m2_kg;
  batch.pressure_m2_kg[lane] = body.pressure_m2_kg;
}

State state_in(const Batch& batch, std::size_t lane) {
  const auto& [x, y, z, vx, vy, vz] = batch.state;
  return {{x[lane], y[lane], z[lane]}, {vx[lane], vy[lane], vz[lane]}};
}

/// Who flies at some time.
struct Roll {
  std::vector<std::size_t> flying;
  double next_start_s = infinity;

  void call(std::span<const Body> bodies, std::span<const Flight> flights, double time_s) {
    flying.clear();
    next_start_s = infinity;
    for (std::size_t k = 0; k < bodies.size(); ++k) {
      if (bodies[k].start_s > time_s) {
        next_start_s = std::min(next_start_s, bodies[k].start_s);
      } else if (flights[k].ending.fate == Fate::in_orbit) {
        flying.push_back(k);
      }
    }
  }
};

double longest_step_s(const State& state, double mu_km3_s2) {
  const double radius_km = norm(state.position_km);
  return longest_turn_rad * radius_km /
         std::sqrt(std::max(dot(state.velocity_km_s, state.velocity_km_s), mu_km3_s2 / radius_km));
}

}  // namespace

Integrator::Integrator(const Forces& forces, double stop_s)
    : forces_(&forces), harmonics_(forces.gravity) {
  const auto covers = [stop_s](std::size_t count, double step_s) {
    return count >= 2 && step_s > 0 && static_cast<double>(count - 1) * step_s >= stop_s;
  };
  const auto spans = [stop_s](const auto& body) {
    return body && body->span_s().contains(0) && body->span_s().contains(stop_s);
  };
  const auto& [gravity, earth, air, sun, moon, tolerance] = forces;
  if (!covers(earth.to_earth_fixed.size(), earth.step_s) ||
      !covers(earth.to_teme.size(), earth.step_s) ||
      !(air.log_densities.empty() ||
        covers(air.log_densities.size() / AirTable::per_time, air.step_s)) ||
      ((sun || moon) && !(spans(sun) && spans(moon)))) {
    throw std::invalid_argument("the tables of the forces do not cover the times");
  }
  if (!(tolerance >= 1e-14)) throw std::invalid_argument("the tolerance must be 1e-14 or more");
}

StageInstants Integrator::instants(double time_s, double step_s) const {
  const auto& [gravity, earth, air, sun, moon, tolerance] = *forces_;
  dormand_prince::Weights times_s{};
  std::ranges::transform(dormand_prince::nodes, times_s.begin(),
                         [&](double node) { return time_s + node * step_s; });
  std::array<Vec3, dormand_prince::stages> sun_km;
  std::array<Vec3, dormand_prince::stages> moon_km;
  if (sun) {
    sun->evaluate(times_s, sun_km, {});
    moon->evaluate(times_s, moon_km, {});
  }

  const auto node = static_cast<std::size_t>(std::lround(time_s / earth.step_s));
  const auto& [x, y, z] = earth.to_earth_fixed[node];
  StageInstants all;
  for (std::size_t stage = 0; stage < all.size(); ++stage) {
    const double at_s = times_s[stage];
    const double turn = earth_rate_rad_s * (at_s - static_cast<double>(node) * earth.step_s);
    const double cos = std::cos(turn);
    const double sin = std::sin(turn);
    Instant& instant =
        all[stage] = {{cos * x + sin * y, cos * y - sin * x, z}, sun_km[stage], moon_km[stage]};
    if (air.log_densities.empty()) continue;
    const std::size_t before = std::min(static_cast<std::size_t>(at_s / air.step_s),
                                        air.log_densities.size() / AirTable::per_time - 2);
    const double days = (air.time_of_day_s + at_s) / 86400;
    instant.air = &air.log_densities[before * AirTable::per_time];
    instant.air_fraction = static_cast<float>(at_s / air.step_s - static_cast<double>(before));
    instant.day_fraction = static_cast<float>(days - std::floor(days));
  }
  return all;
}

std::vector<Flight> Integrator::fly(std::span<const Body> bodies, double stop_s,
                                    const Worker& worker) const {
  const auto step = select_kernel([]<SimdLevel level> { return &step_kernel<level>; });
  const GravityField& field = forces_->gravity;
  const ForceModel model{field.mu_km3_s2,         field.radius_km,
                         harmonics_.j2,           field.degree,
                         harmonics_.terms.data(), harmonics_.reach_km.data(),
                         forces_->sun != nullptr};
  std::vector<Flight> flights;
  for (const Body& body : bodies) {
    flights.push_back({{body.start_s}, {body.state}, {Fate::in_orbit, body.start_s}});
  }

  Roll roll;
  Batch batch;
  double wanted_s = 10;
  for (double time_s = 0; time_s < stop_s;) {
    worker.checkpoint();
    roll.call(bodies, flights, time_s);
    const double halt_s = std::min(stop_s, roll.next_start_s);
    if (roll.flying.empty()) {
      time_s = halt_s;
      continue;
    }
    // Idle lanes repeat a body that flies, so they ask nothing of the step size.
    for (std::size_t lane = 0; lane < batch_size; ++lane) {
      const std::size_t k = roll.flying[lane % roll.flying.size()];
      put(batch, lane, flights[k].states.back(), bodies[k]);
      wanted_s = std::min(wanted_s, longest_step_s(flights[k].states.back(), field.mu_km3_s2));
    }
    if (!(wanted_s > shortest_step_s)) {
      throw std::runtime_error("the integration cannot go on at " + std::to_string(time_s) + " s");
    }
    const bool halts = wanted_s >= halt_s - time_s;
    const double step_s = halts ? halt_s - time_s : wanted_s;
    const StageInstants stages = instants(time_s, step_s);
    const double error = step(model, stages, step_s, batch) / forces_->tolerance;
    if (!halts || error > 1)
      wanted_s = step_s * std::clamp(0.85 * std::pow(error, -0.125), 0.2, 1.6);
    if (error > 1) continue;

    time_s = halts ? halt_s : time_s + step_s;
    for (std::size_t lane = 0; lane < roll.flying.size(); ++lane) {
      record(flights[roll.flying[lane]], time_s, state_in(batch, lane), stages.back(),
             model.sun_and_moon);
    }
  }
  return flights;
}

std::vector<std::size_t> batch_order(std::span<const Body> bodies, double mu_km3_s2) {
  std::vector<double> energies;
  for (const auto& [start_s, state, drag_m2_kg, pressure_m2_kg] : bodies) {
    const auto [position_km, velocity_km_s] = state;
    energies.push_back(dot(velocity_km_s, velocity_km_s) / 2 - mu_km3_s2 / norm(position_km));
    if (!std::isfinite(energies.back() + norm(position_km) + start_s + drag_m2_kg +
                       pressure_m2_kg) ||
        start_s < 0) {
      throw std::invalid_argument("body " + std::to_string(energies.size() - 1) +
                                  " is not finite, or starts before time 0");
    }
  }
  std::vector<std::size_t> order(bodies.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t k) { return energies[k]; });
  return order;
}

}  // namespace orbitrisk
