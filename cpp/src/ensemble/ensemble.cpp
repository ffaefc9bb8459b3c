#include <algorithm>
#include <stdexcept>
#include <utility>

#include "ensemble/integrator.hpp"
#include "orbitrisk/ephemeris.hpp"

namespace orbitrisk {
namespace {

void interpolate(Flight flight, std::span<const double> times_s, std::span<State> states) {
  constexpr double nan = std::numeric_limits<double>::quiet_NaN();
  const Interval flown_s{flight.times_s.front(), flight.ending.time_s};
  const TabulatedTrajectory table(std::move(flight.times_s), std::move(flight.states));
  std::ranges::transform(times_s, states.begin(), [&](double time_s) {
    return flown_s.contains(time_s) ? table.state_at(time_s)
                                    : State{{nan, nan, nan}, {nan, nan, nan}};
  });
}

}  // namespace

std::vector<Ending> propagate_ensemble(const Forces& forces, std::span<const Body> bodies,
                                       std::span<const double> times_s, std::span<State> states,
                                       const Execution& execution) {
  if (states.size() != bodies.size() * times_s.size()) {
    throw std::invalid_argument("there must be room for one state per body and time");
  }
  const std::vector<std::size_t> order = batch_order(bodies, forces.gravity.mu_km3_s2);
  double stop_s = 0;
  for (const double time_s : times_s) stop_s = std::max(stop_s, time_s);
  for (const Body& body : bodies) stop_s = std::max(stop_s, body.start_s + 1);
  const Integrator integrator(forces, stop_s);

  std::vector<Ending> endings(bodies.size());
  const std::size_t batches = (bodies.size() + batch_size - 1) / batch_size;
  parallel_for(batches, execution, [&](std::size_t task, const Worker& worker) {
    const std::size_t first = task * batch_size;
    const auto members =
        std::span(order).subspan(first, std::min(batch_size, order.size() - first));
    std::vector<Body> batch;
    for (const std::size_t member : members) batch.push_back(bodies[member]);
    std::vector<Flight> flights = integrator.fly(batch, stop_s, worker);
    for (std::size_t k = 0; k < members.size(); ++k) {
      endings[members[k]] = flights[k].ending;
      interpolate(std::move(flights[k]), times_s,
                  states.subspan(members[k] * times_s.size(), times_s.size()));
    }
  });
  return endings;
}

}  // namespace orbitrisk
