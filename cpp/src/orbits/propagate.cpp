#include <algorithm>
#include <limits>
#include <stdexcept>

#include "orbitrisk/trajectory.hpp"
#include "support/parallel.hpp"

namespace orbitrisk {
namespace {

constexpr std::size_t states_per_task = 16384;

void fill_row(const Trajectory& trajectory, std::span<const double> times_s,
              std::span<Vec3> positions_km, std::span<Vec3> velocities_km_s) {
  constexpr double nan = std::numeric_limits<double>::quiet_NaN();
  const Interval span_s = trajectory.span_s();
  for (std::size_t first = 0; first < times_s.size();) {
    std::size_t end = first;
    while (end < times_s.size() && span_s.contains(times_s[end])) ++end;
    if (end == first) {
      positions_km[first] = velocities_km_s[first] = {nan, nan, nan};
      ++first;
    } else {
      trajectory.evaluate(times_s.subspan(first, end - first),
                          positions_km.subspan(first, end - first),
                          velocities_km_s.subspan(first, end - first));
      first = end;
    }
  }
}

}  // namespace

void propagate(std::span<const Trajectory* const> trajectories, std::span<const double> times_s,
               std::span<Vec3> positions_km, std::span<Vec3> velocities_km_s,
               const Execution& execution) {
  const std::size_t width = times_s.size();
  if (positions_km.size() != trajectories.size() * width ||
      velocities_km_s.size() != positions_km.size()) {
    throw std::invalid_argument("each output needs one vector per trajectory and time");
  }
  if (width == 0) return;
  // A long row is cut into parts, so that one object with many times uses every thread too.
  const std::size_t parts = (width + states_per_task - 1) / states_per_task;
  const std::size_t parts_per_task = std::max<std::size_t>(1, states_per_task / width);
  parallel_for_each(trajectories.size() * parts, parts_per_task, execution, [&](std::size_t item) {
    const std::size_t row = item / parts;
    const std::size_t first = item % parts * states_per_task;
    const std::size_t count = std::min(states_per_task, width - first);
    fill_row(*trajectories[row], times_s.subspan(first, count),
             positions_km.subspan(row * width + first, count),
             velocities_km_s.subspan(row * width + first, count));
  });
}

}  // namespace orbitrisk
