// A small simulation that moves its own objects, and asks orbitrisk what comes close.
#include <cmath>
#include <exception>
#include <iostream>
#include <numbers>
#include <orbitrisk/earth.hpp>
#include <orbitrisk/probability.hpp>
#include <orbitrisk/step_screener.hpp>
#include <vector>

namespace {

using orbitrisk::State;
using orbitrisk::Vec3;

/// Twelve circular orbits that cross one point, each 100 m higher than the last. Pairs of them
/// get there together, a minute after the pair before.
std::vector<State> first_states() {
  std::vector<State> states;
  for (int k = 0; k < 12; ++k) {
    const int pair = k / 2;
    const double radius_km = 7000 + 0.1 * k;
    const double speed_km_s = std::sqrt(orbitrisk::earth_mu_km3_s2 / radius_km);
    const double angle = -(600 + 60 * pair) * speed_km_s / radius_km;
    const Vec3 crossing{1, 0, 0};
    const Vec3 heading{0, std::cos(k * std::numbers::pi / 13), std::sin(k * std::numbers::pi / 13)};
    states.push_back({radius_km * (std::cos(angle) * crossing + std::sin(angle) * heading),
                      speed_km_s * (std::cos(angle) * heading - std::sin(angle) * crossing)});
  }
  return states;
}

/// The simulation's own physics: here two-body motion, by leapfrog.
void move(State& state, double duration_s) {
  constexpr int substeps = 300;
  const double step_s = duration_s / substeps;
  auto& [position_km, velocity_km_s] = state;
  for (int substep = 0; substep < substeps; ++substep) {
    position_km += step_s / 2 * velocity_km_s;
    velocity_km_s +=
        -step_s * orbitrisk::earth_mu_km3_s2 / std::pow(norm(position_km), 3) * position_km;
    position_km += step_s / 2 * velocity_km_s;
  }
}

void report(const std::vector<orbitrisk::CloseApproach>& events) {
  // Each object is known to 100 m on each axis, and the two have a radius of 10 m together.
  const orbitrisk::RtnCovariance error_km2{{{0.01}, {0, 0.01}, {0, 0, 0.01}}};
  const auto risks = orbitrisk::approach_risks(events.size(), [&](std::size_t k) {
    return orbitrisk::Approach{
        {events[k].primary_state, error_km2}, {events[k].secondary_state, error_km2}, 0.01};
  });
  for (std::size_t k = 0; k < events.size(); ++k) {
    std::cout << events[k].primary << ',' << events[k].secondary << ',' << events[k].time_s << ','
              << 1000 * norm(events[k].offset_rtn_km()) << ',' << std::exp(risks[k].log_pc) << '\n';
  }
}

}  // namespace

int main() try {
  constexpr double step_s = 30;
  const orbitrisk::Execution execution{.threads = 2, .monitor = {}};
  orbitrisk::StepScreener screener(orbitrisk::Volume::sphere(1));
  std::vector<State> states = first_states();

  std::cout << "primary,secondary,time_s,miss_m,pc\n";
  for (int step = 0; step <= 130; ++step) {
    report(screener.add(step * step_s, states, execution));
    for (State& state : states) move(state, step_s);
  }
  report(screener.finish(execution));
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
