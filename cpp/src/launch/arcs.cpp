// Propagates a cloud for each anchor, and keeps the passes below the ceiling.
#include <algorithm>
#include <stdexcept>
#include <utility>

#include "ensemble/integrator.hpp"
#include "launch/liftoff.hpp"
#include "orbitrisk/ephemeris.hpp"

namespace orbitrisk {
namespace {

constexpr double dip_between_steps_km = 15;
constexpr double rows_past_the_end_s = 3 * CloudArc::row_step_s;

/// Carries a flight on past a re-entry, only so that its last rows can be interpolated.
State coast(State state, double duration_s) {
  const auto steps = static_cast<int>(std::ceil(duration_s));
  const double step_s = duration_s / std::max(steps, 1);
  for (int step = 0; step < steps; ++step) {
    state.position_km += step_s / 2 * state.velocity_km_s;
    const double radius_km = std::max(norm(state.position_km), 4000.0);
    state.velocity_km_s +=
        -step_s * earth_mu_km3_s2 / (radius_km * radius_km * radius_km) * state.position_km;
    state.position_km += step_s / 2 * state.velocity_km_s;
  }
  return state;
}

State in_teme(const EarthTable& earth, double time_s, const State& state) {
  const double place = time_s / earth.step_s;
  const std::size_t before = std::min(static_cast<std::size_t>(place), earth.to_teme.size() - 2);
  const auto turned = [&](Vec3 a) {
    const Vec3 earlier = earth.to_teme[before](a);
    return earlier +
           (place - static_cast<double>(before)) * (earth.to_teme[before + 1](a) - earlier);
  };
  return {turned(state.position_km), turned(state.velocity_km_s)};
}

/// Marks the steps between rows in which a flight is low, or at its lowest.
void mark_low_steps(const Flight& flight, double ceiling_radius_km, std::vector<bool>& low) {
  const auto radius_of = [](const State& state) { return norm(state.position_km); };
  const double limit_km = std::max(ceiling_radius_km + dip_between_steps_km,
                                   radius_of(std::ranges::min(flight.states, {}, radius_of)));
  const auto step_at = [&](std::size_t k) {
    return static_cast<std::size_t>((flight.times_s[k] - flight.times_s[0]) / CloudArc::row_step_s);
  };
  for (std::size_t k = 0; k + 1 < flight.states.size(); ++k) {
    if (std::min(radius_of(flight.states[k]), radius_of(flight.states[k + 1])) > limit_km) continue;
    for (std::size_t step = std::min(step_at(k), low.size() - 1);
         step <= step_at(k + 1) && step < low.size(); ++step) {
      low[step] = true;
    }
  }
}

double anchor_delay_s(const CloudPlan& plan, std::size_t anchor) {
  return anchor == 0
             ? 0
             : plan.window_s * static_cast<double>(anchor) / static_cast<double>(plan.anchors - 1);
}

/// From one sample's flights, one for each anchor.
void add_arcs(std::size_t sample, std::vector<Flight> flights, const CloudPlan& plan,
              const EarthTable& earth, PropagatedCloud& cloud) {
  const double start_s = flights[0].times_s[0];
  double life_s = plan.gap_s;
  for (const Flight& flight : flights)
    life_s = std::min(life_s, flight.ending.time_s - flight.times_s[0]);
  std::vector<bool> low(
      static_cast<std::size_t>(std::max(std::ceil(life_s / CloudArc::row_step_s), 1.0)));
  std::vector<TabulatedTrajectory> tables;
  for (Flight& flight : flights) {
    mark_low_steps(flight, plan.ceiling_radius_km, low);
    tables.emplace_back(std::move(flight.times_s), std::move(flight.states));
  }

  const auto after_start_s = [](std::size_t row) {
    return static_cast<double>(row) * CloudArc::row_step_s;
  };
  const auto add_row = [&](std::size_t row) {
    for (std::size_t anchor = 0; anchor < tables.size(); ++anchor) {
      const double time_s = tables[anchor].span_s().low + after_start_s(row);
      const double known_s = std::min(time_s, tables[anchor].span_s().high);
      const State state = coast(tables[anchor].state_at(known_s), time_s - known_s);
      const auto [r, v] = EarthTurn(-anchor_delay_s(plan, anchor))(in_teme(earth, time_s, state));
      for (const double value : {r.x, r.y, r.z, v.x, v.y, v.z})
        cloud.rows.push_back(static_cast<float>(value));
    }
  };
  for (std::size_t step = 0; step < low.size(); ++step) {
    if (!low[step]) continue;
    const std::size_t first_step = step;
    while (step < low.size() && low[step]) ++step;
    const std::size_t first_row = std::max<std::size_t>(first_step, 1) - 1;
    const std::size_t row_count = std::max<std::size_t>(step + 2 - first_row, 4);
    cloud.arcs.push_back({sample, cloud.rows.size() / 6 / tables.size(), row_count,
                          start_s + after_start_s(first_row), start_s + after_start_s(first_step),
                          start_s + std::min(after_start_s(step), life_s)});
    for (std::size_t row = 0; row < row_count; ++row) add_row(first_row + row);
  }
}

/// Frees each part as it goes, so that the rows are never held twice.
void join(std::vector<PropagatedCloud>& parts, std::size_t anchors, PropagatedCloud& whole) {
  std::size_t size = 0;
  for (const PropagatedCloud& part : parts) size += part.rows.size();
  whole.rows.reserve(size);
  for (PropagatedCloud& held : parts) {
    const PropagatedCloud part = std::exchange(held, {});
    for (CloudArc arc : part.arcs) {
      arc.first_row += whole.rows.size() / 6 / anchors;
      whole.arcs.push_back(arc);
    }
    whole.rows.insert(whole.rows.end(), part.rows.begin(), part.rows.end());
  }
}

}  // namespace

PropagatedCloud propagate_cloud(const Forces& forces, std::span<const Body> bodies,
                                const CloudPlan& plan, const Execution& execution) {
  if (plan.anchors == 0 || bodies.size() % plan.anchors != 0 || !(plan.gap_s > 0)) {
    throw std::invalid_argument("a cloud needs a gap, and each sample once for each anchor");
  }
  const std::size_t samples = bodies.size() / plan.anchors;
  std::vector<std::size_t> order = batch_order(bodies, forces.gravity.mu_km3_s2);
  std::erase_if(order, [&](std::size_t body) { return body >= samples; });
  const auto stop_of = [&](std::span<const Body> some) {
    return std::ranges::max(some, {}, &Body::start_s).start_s + plan.gap_s + rows_past_the_end_s;
  };
  const Integrator integrator(forces, bodies.empty() ? 0 : stop_of(bodies));

  PropagatedCloud whole{{}, {}, std::vector<Ending>(bodies.size())};
  const IndexRange batches = plan.share.of((samples + batch_size - 1) / batch_size);
  std::vector<PropagatedCloud> parts(batches.size());
  parallel_for(parts.size(), execution, [&](std::size_t task, const Worker& worker) {
    const std::size_t first = (batches.first + task) * batch_size;
    const auto members = std::span(order).subspan(first, std::min(batch_size, samples - first));
    std::vector<std::vector<Flight>> by_member(members.size());
    for (std::size_t anchor = 0; anchor < plan.anchors; ++anchor) {
      std::vector<Body> batch;
      for (const std::size_t member : members) batch.push_back(bodies[anchor * samples + member]);
      std::vector<Flight> flights = integrator.fly(batch, stop_of(batch), worker);
      for (std::size_t k = 0; k < members.size(); ++k) {
        const auto [fate, time_s] = flights[k].ending;
        whole.endings[anchor * samples + members[k]] = {fate,
                                                        time_s - anchor_delay_s(plan, anchor)};
        by_member[k].push_back(std::move(flights[k]));
      }
    }
    for (std::size_t k = 0; k < members.size(); ++k) {
      add_arcs(members[k], std::move(by_member[k]), plan, forces.earth, parts[task]);
    }
    parts[task].rows.shrink_to_fit();
  });
  join(parts, plan.anchors, whole);
  return whole;
}

}  // namespace orbitrisk
