// The largest Pc over the size of the error.
#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

#include "probability/foster_kernel.hpp"
#include "support/maximize.hpp"

namespace orbitrisk {
namespace {

constexpr double log_tolerance = 1e-5;  // Pc is flat at its peak, so it is good to the square

/// In radii. Up to 1, a small enough error makes a hit certain.
double miss_in_radii(const PlaneEncounter& e, Region region) {
  const double x = std::abs(e.miss_x);
  const double y = std::abs(e.miss_y);
  return (region == Region::circle ? std::hypot(x, y) : std::max(x, y)) / e.radius;
}

bool has_peak(const PlaneEncounter& e, Region region) {
  return e.radius > 0 && miss_in_radii(e, region) > 1;
}

/// Exact for a small disk; a large one is nearer than its centre.
double guess_log_scale(const PlaneEncounter& e, Region region) {
  const double sigmas = std::hypot(e.miss_x / e.sigma_x, e.miss_y / e.sigma_y);
  return std::log(sigmas * std::sqrt((1 - std::pow(miss_in_radii(e, region), -2)) / 2));
}

PlaneEncounter scaled(PlaneEncounter e, double log_scale) {
  const double scale = std::exp(log_scale);
  e.sigma_x *= scale;
  e.sigma_y *= scale;
  return e;
}

}  // namespace

MaximumPc maximum_pc(const PlaneEncounter& encounter, Region region) {
  if (!has_peak(encounter, region))
    return {log_pc_foster(encounter, region) == -infinity ? 0.0 : 1.0, 0};
  const auto log_pc = [&](double log_scale) {
    return log_pc_foster(scaled(encounter, log_scale), region);
  };
  const Peak peak = maximize(log_pc, guess_log_scale(encounter, region), 0.1, log_tolerance);
  return {std::exp(peak.value), std::exp(peak.x)};
}

/// All rows take Newton steps together, so that the kernel does the integrals.
void maximum_block(const PlaneBlock& block, Region region, std::span<MaximumPc> maxima) {
  constexpr double probe = 1e-3;
  struct Climb {
    std::size_t row;
    double log_scale;
  };
  std::vector<Climb> climbs;
  for (std::size_t row = 0; row < block.count; ++row) {
    if (has_peak(block[row], region)) {
      climbs.push_back({row, guess_log_scale(block[row], region)});
    } else {
      maxima[row] = maximum_pc(block[row], region);
    }
  }
  PlaneBlock trial;
  const auto log_pcs = [&](double shift) {
    trial.count = 0;
    for (const Climb& climb : climbs) trial.add(scaled(block[climb.row], climb.log_scale + shift));
    return foster_block(trial, region, true);
  };
  for (int round = 0; round < 8 && !climbs.empty(); ++round) {
    const auto below = log_pcs(-probe);
    const auto here = log_pcs(0);
    const auto above = log_pcs(probe);
    std::vector<Climb> unfinished;
    for (std::size_t k = 0; k < climbs.size(); ++k) {
      const double slope = (above[k] - below[k]) / (2 * probe);
      const double bend = (2 * here[k] - above[k] - below[k]) / (probe * probe);
      const double step =
          bend > 0 ? std::clamp(slope / bend, -1.0, 1.0) : std::copysign(1.0, slope);
      const double log_scale = climbs[k].log_scale + step;
      if (std::abs(step) < 0.1 * probe) {
        maxima[climbs[k].row] = {std::exp(here[k] + 0.5 * slope * step), std::exp(log_scale)};
      } else {
        unfinished.push_back({climbs[k].row, log_scale});
      }
    }
    climbs = std::move(unfinished);
  }
  for (const Climb& climb : climbs) maxima[climb.row] = maximum_pc(block[climb.row], region);
}

}  // namespace orbitrisk
