// The worst that an error of unknown size can do.
#include <algorithm>
#include <cmath>
#include <numbers>

#include "orbitrisk/probability.hpp"
#include "support/maximize.hpp"

namespace orbitrisk {
namespace {

constexpr double log_tolerance = 1e-5;  // Pc is flat at its peak, so it is good to the square

}  // namespace

MaximumPc maximum_pc(const PlaneEncounter& encounter) {
  const double miss = std::hypot(encounter.miss_x, encounter.miss_y);
  if (miss <= encounter.radius) return {1, 0};

  const auto log_pc = [&](double log_scale) {
    PlaneEncounter scaled = encounter;
    scaled.sigma_x *= std::exp(log_scale);
    scaled.sigma_y *= std::exp(log_scale);
    return log_pc_foster(scaled);
  };
  // Exact for a small disk; a large one is nearer than its centre.
  const double sigmas =
      std::hypot(encounter.miss_x / encounter.sigma_x, encounter.miss_y / encounter.sigma_y);
  const double guess =
      std::log(sigmas / std::numbers::sqrt2 * std::sqrt(1 - std::pow(encounter.radius / miss, 2)));
  const Peak peak = maximize(log_pc, guess, 0.1, log_tolerance);
  return {std::exp(peak.value), std::exp(peak.x)};
}

PlaneEncounter with_worst_circular_error(const PlaneEncounter& encounter) {
  const auto widened = [&](double log_sigma) {
    PlaneEncounter wider = encounter;
    wider.sigma_x = std::hypot(encounter.sigma_x, std::exp(log_sigma));
    wider.sigma_y = std::hypot(encounter.sigma_y, std::exp(log_sigma));
    return wider;
  };
  const auto log_pc = [&](double log_sigma) { return log_pc_foster(widened(log_sigma)); };

  // Each axis can bring its own peak, so the sizes are scanned first. None beyond the miss helps.
  constexpr double step = 0.5;
  const double largest =
      std::log(std::hypot(encounter.miss_x, encounter.miss_y) + encounter.radius);
  Peak best{largest, log_pc(largest)};
  for (int k = 1; k < 30; ++k) {
    const Peak trial{largest - k * step, log_pc(largest - k * step)};
    if (trial.value > best.value) best = trial;
  }
  best = maximize(log_pc, best.x, step, log_tolerance);
  return best.value > log_pc_foster(encounter) ? widened(best.x) : encounter;
}

}  // namespace orbitrisk
